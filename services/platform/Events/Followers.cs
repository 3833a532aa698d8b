using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;

namespace Plm.Platform.Events;

/// <summary>One follower for each log that a service follows.</summary>
public sealed class Followers(IEnumerable<Following> followings, IServiceProvider services)
    : IHostedService, IDisposable
{
    private readonly Follower[] _all = followings.Column(
        following => ActivatorUtilities.CreateInstance<Follower>(services, following));

    /// <summary>Returns once all that the sources had committed when this was called has been followed.</summary>
    public Task CatchUpAsync(Call call) => Task.WhenAll(_all.Select(follower => follower.CatchUpAsync(call)));

    public Task StartAsync(CancellationToken cancellationToken) =>
        Task.WhenAll(_all.Select(follower => follower.StartAsync(cancellationToken)));

    public Task StopAsync(CancellationToken cancellationToken) =>
        Task.WhenAll(_all.Select(follower => follower.StopAsync(cancellationToken)));

    public void Dispose() => Array.ForEach(_all, follower => follower.Dispose());
}

public static class FollowingRegistration
{
    public static IServiceCollection AddFollowing<T>(
        this IServiceCollection services, string source, Func<T, Func<Session, Event, Task>> handler,
        Func<Event, bool> concerns, bool inBatches = false) where T : class
    {
        services.TryAddSingleton<T>();
        return services
            .AddSingleton(provider => new Following(source, handler(provider.GetRequiredService<T>()))
            {
                Concerns = concerns,
                InBatches = inBatches,
            })
            .AddHostedService(provider => provider.GetRequiredService<Followers>());
    }
}
