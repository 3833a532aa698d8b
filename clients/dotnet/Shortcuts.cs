using System.Runtime.CompilerServices;
using Grpc.Core;
using Plm.Common.V1;
using Plm.Versioning.V1;

namespace Plm.Client;

/// <summary>The calls that most programs make, with their pages and streams read for them.</summary>
public static class Shortcuts
{
    private static readonly TimeSpan BetweenAttempts = TimeSpan.FromSeconds(1);

    public static async Task<ObjectVersion> GetAsync(this PlmClient client, ObjectRef reference) =>
        await client.Objects.GetObjects(new() { Objects = { reference }, LatestReadable = true })
            .ReadAllAsync(part => part.Objects).SingleAsync();

    public static IAsyncEnumerable<ObjectVersion> SearchAsync(this PlmClient client, SearchObjectsRequest request) =>
        Pages.ReadAllAsync(request, client.Objects.SearchObjectsAsync, page => page.Objects);

    public static IAsyncEnumerable<BomRow> ExpandAsync(this PlmClient client, Structure structure) =>
        client.Structures.Expand(new() { Structure = structure }).ReadAllAsync(part => part.Rows);

    /// <summary>What an iteration changed against the one that it was made from.</summary>
    /// <param name="client">The client.</param>
    /// <param name="iteration">The iteration, which may be a working copy.</param>
    /// <param name="history">The iterations of its version at least, oldest first.</param>
    public static async Task<DiffIterationsResponse> DiffFromPredecessorAsync(
        this PlmClient client, ObjectVersion iteration, IEnumerable<ObjectVersion> history)
    {
        // What was rolled back is no ancestor of an iteration that came after the rollback.
        var earlier = history.LastOrDefault(one => one.Id == iteration.Id
            && one.IterationId < iteration.IterationId
            && (one.Retired != "rolled-back" || iteration.Retired == "rolled-back"));
        return await client.Iterations.DiffIterationsAsync(new()
        {
            BeforeIterationId = earlier?.IterationId ?? iteration.BaseIterationId,
            AfterIterationId = iteration.IterationId,
        });
    }

    public static async Task<ImportBomResponse> ImportAsync(
        this PlmClient client, ImportBomRequest request, IProgress<(string Stage, int Percent)>? progress = null)
    {
        var result = new ImportBomResponse();
        await foreach (
            var step in client.Imports.ImportBomWithProgress(new() { Import = request, RequestId = request.RequestId })
                .ReadAllAsync(step => new[] { step }))
        {
            progress?.Report((step.Stage, step.Percent));
            result = step.Result ?? result;
        }

        return result;
    }

    /// <summary>
    /// Follows a log without end. When the connection breaks, it goes on from the last position that it saw.
    /// </summary>
    public static async IAsyncEnumerable<Event> WatchAsync(
        this PlmClient client, WatchEventsRequest request,
        [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        for (request = request.Clone(); ; await Task.Delay(BetweenAttempts, cancellation))
        {
            using var call = client.Events.WatchEvents(request, cancellationToken: cancellation);
            while (await MovesOnAsync(call.ResponseStream, cancellation))
            {
                request.AfterPosition = call.ResponseStream.Current.Position;
                if (call.ResponseStream.Current.Event is { } happened)
                {
                    yield return happened;
                }
            }
        }
    }

    private static async Task<bool> MovesOnAsync(
        IAsyncStreamReader<WatchEventsResponse> stream, CancellationToken cancellation)
    {
        try
        {
            return await stream.MoveNext(cancellation);
        }
        catch (PlmException failure) when (
            failure.StatusCode is StatusCode.Unavailable or StatusCode.DeadlineExceeded
                or StatusCode.Internal or StatusCode.Cancelled)
        {
            return false;
        }
    }
}
