using System.Runtime.ExceptionServices;
using Serilog;

namespace Plm.Change.Indicators;

internal sealed class FurtherEventWorker(FurtherEvents events, ILogger log)
    : Worker(new Signal(), TimeSpan.FromSeconds(2), log)
{
    protected override async Task WorkAsync(Call call)
    {
        // One log at a time, so that it takes one connection. A service that is down holds up only its own.
        Exception? firstFailure = null;
        foreach (var source in await events.SourcesAsync(call))
        {
            try
            {
                await events.CatchUpAsync(call, source);
            }
            catch (Exception failure) when (!call.Cancellation.IsCancellationRequested)
            {
                firstFailure ??= failure;
            }
        }

        if (firstFailure is not null)
        {
            ExceptionDispatchInfo.Throw(firstFailure);
        }
    }
}
