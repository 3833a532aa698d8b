using Grpc.Core;

namespace Plm.Gateway.Web.Basics;

/// <summary>Follows the services' events for one tab, and has its page read again when one concerns it.</summary>
internal sealed class LiveUpdates(WebSession session, IHostApplicationLifetime lifetime) : IDisposable
{
    private static readonly TimeSpan Gathering = TimeSpan.FromMilliseconds(600);
    private static readonly TimeSpan BetweenAttempts = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan LongestStart = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource _stop =
        CancellationTokenSource.CreateLinkedTokenSource(lifetime.ApplicationStopping);

    private Task? _started;
    private int _isDue;
    private int _holds;

    /// <summary>Which events the page that is shown cares for. It is called on any thread.</summary>
    public Func<Event, bool> Concerns { get; set; } = _ => false;

    /// <summary>Returns once the logs are followed, so that a page that reads afterwards misses nothing.</summary>
    public Task StartAsync()
    {
        string[] services = ["versioning", "lifecycle", "workflow", "change", "access"];
        return _started ??= Task.WhenAll(services[..(session.IsAdministrator ? ^0 : ^1)].Select(async service =>
        {
            var connected = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            _ = Task.Run(() => FollowAsync(service, connected));
            await connected.Task.WaitAsync(LongestStart).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            connected.TrySetCanceled();
        }));
    }

    /// <summary>
    /// Keeps the page as it is while a form is open or the tab is hidden. Each call needs its opposite.
    /// </summary>
    public void Hold(bool isHeld) => Interlocked.Add(ref _holds, isHeld ? 1 : -1);

    public void Dispose()
    {
        _stop.Cancel();
        _stop.Dispose();
    }

    private async Task FollowAsync(string service, TaskCompletionSource connected)
    {
        var stopping = _stop.Token;
        var request = new WatchEventsRequest { Service = service };
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                using var call = session.Plm.Events.WatchEvents(request, cancellationToken: stopping);
                await foreach (var message in call.ResponseStream.ReadAllAsync(stopping))
                {
                    var wasLate = !request.HasAfterPosition && !connected.TrySetResult();
                    request.AfterPosition = message.Position;
                    if (wasLate || (message.Event is { } logged && IsNews(logged)))
                    {
                        _ = RefreshSoonAsync(stopping);
                    }
                }
            }
            catch (RpcException refusal) when (refusal.StatusCode == StatusCode.Unauthenticated)
            {
                return;
            }
            catch (Exception failure) when (failure is RpcException or OperationCanceledException
                or ObjectDisposedException)
            {
                // The stream goes on from its last position.
            }

            await Task.Delay(BetweenAttempts, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>The page has read again after each of its own writes already.</summary>
    private bool IsNews(Event logged) =>
        (logged.Actor != session.User || logged.Time.ToDateTimeOffset() > session.LastRefresh) && Concerns(logged);

    private async Task RefreshSoonAsync(CancellationToken stopping)
    {
        if (Interlocked.Exchange(ref _isDue, 1) == 1)
        {
            return;
        }

        do
        {
            await Task.Delay(Gathering, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        while (Volatile.Read(ref _holds) > 0 && !stopping.IsCancellationRequested);

        Interlocked.Exchange(ref _isDue, 0);
        if (!stopping.IsCancellationRequested)
        {
            session.Refresh();
        }
    }
}
