using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;

namespace Plm.Platform.Events;

/// <summary>One follower for each log that a service follows, and the ways in which a call waits for them.</summary>
public sealed class Followers(IEnumerable<Following> followings, IServiceProvider services)
    : IHostedService, IDisposable
{
    private readonly Followed[] _all = followings.Column(following => Followed.Create(following, services));

    /// <summary>
    /// Returns once all that the sources had committed when this was called has been followed. That includes every
    /// user's backlog, so it is only for a call that is about everything.
    /// </summary>
    public Task CatchUpAsync(Call call) => CatchUpAsync(call, EventScope.All);

    /// <summary>Returns once the events of a scope have been followed, and what they left to do is done.</summary>
    public Task CatchUpAsync(Call call, EventScope scope) => Task.WhenAll(_all.Select(async one =>
    {
        await one.WaitAsync(call, scope);
        await one.Following.FinishAsync(call, scope);
    }));

    /// <summary>Returns once all that follows here from the call's own write is done.</summary>
    public Task WaitForEffectsAsync(Call call) => CatchUpAsync(call, EventScope.CausedBy(call));

    /// <summary>For a read: returns once this service's tables have all events about the versions.</summary>
    public Task WaitForVersionsAsync(Call call, IReadOnlyCollection<long> versionIds) => versionIds.Count > 0
        ? Task.WhenAll(_all.Select(one => one.WaitAsync(call, new(null, versionIds))))
        : Task.CompletedTask;

    public Task StartAsync(CancellationToken cancellationToken) =>
        Task.WhenAll(_all.Select(one => one.Follower.StartAsync(cancellationToken)));

    public Task StopAsync(CancellationToken cancellationToken) =>
        Task.WhenAll(_all.Select(one => one.Follower.StopAsync(cancellationToken)));

    public void Dispose()
    {
        foreach (var one in _all)
        {
            one.Scoped.Dispose();
            one.Follower.Dispose();
        }
    }

    private sealed record Followed(Following Following, Follower Follower, ScopedWait Scoped)
    {
        public static Followed Create(Following following, IServiceProvider services)
        {
            var follower = ActivatorUtilities.CreateInstance<Follower>(services, following);
            return new(following, follower, ActivatorUtilities.CreateInstance<ScopedWait>(services, follower));
        }

        /// <summary>A batch takes no event's own lock, so nothing may be followed ahead of it.</summary>
        public Task WaitAsync(Call call, EventScope scope) =>
            scope.IsAll || Following.InBatches ? Follower.CatchUpAsync(call) : Scoped.WaitAsync(call, scope);
    }
}

public static class FollowingRegistration
{
    public static IServiceCollection AddFollowing<T>(
        this IServiceCollection services, string source, Func<T, Func<Session, Event, Task>> handler,
        Func<Event, bool> concerns, bool inBatches = false, Func<T, Func<Call, EventScope, Task>>? finisher = null)
        where T : class
    {
        services.TryAddSingleton<T>();
        return services
            .AddSingleton(provider =>
            {
                var owner = provider.GetRequiredService<T>();
                var following = new Following(source, handler(owner)) { Concerns = concerns, InBatches = inBatches };
                return finisher is null ? following : following with { FinishAsync = finisher(owner) };
            })
            .AddHostedService(provider => provider.GetRequiredService<Followers>());
    }
}
