using Plm.Platform.Events;
using Plm.Platform.Operations;
using Plm.Workflow.Storage;

namespace Plm.Workflow;

/// <summary>Counts the work that waits, and checks that no review is still open for a phase that has ended.</summary>
internal sealed class WorkflowInspection(Database database, VersioningPeer versioning, Peers peers) : Inspection
{
    public override Sql Figures(Session session) => FigureStore.Query(session.Now);

    public override async IAsyncEnumerable<string> FindFaultsAsync(Call call)
    {
        var suspects = await StraysAsync(call);
        if (suspects.Count == 0)
        {
            yield break;
        }

        await peers.CatchUpAsync(call, "lifecycle", new EventScope(null, suspects.Column(one => one.VersionId)));
        foreach (var (id, _, number, _) in suspects.Intersect(await StraysAsync(call)))
        {
            yield return $"Process {id} is open for a phase that {number} has left.";
        }
    }

    private async Task<List<(long Id, long VersionId, string Number, string Etag)>> StraysAsync(Call call)
    {
        var open = await database.PeekAsync(call, ProcessStore.OpenForPhasesAsync);
        var objects = await versioning.FindAsync(call, open.Select(process => process.VersionId));
        return
        [
            .. from process in open
               join one in objects on process.VersionId equals one.Id
               where one.Lifecycle.Phase != process.Phase
               select (process.Id, process.VersionId, one.Number, one.Etag),
        ];
    }
}
