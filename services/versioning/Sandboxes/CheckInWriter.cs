using Plm.Platform.Text;
using Plm.Versioning.Editing;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Sandboxes;

/// <summary>Carries out a check-in that has neither problems nor conflicts.</summary>
internal sealed class CheckInWriter(
    Creation creation,
    Revising revising,
    WorkingCopies copies,
    Merger merger,
    ReservationCheck reservations,
    CycleCheck cycles)
{
    /// <summary>Returns the enterprise's versions that have the work.</summary>
    public async Task<List<Version>> WriteAsync(Session session, CheckInPlan plan, string note)
    {
        var born = await creation.CreateAsync(session, plan.Arrivals);
        var newMasters = plan.Created.Zip(born, (was, now) => (was.MasterId, now.MasterId)).ToDictionary();
        var newVersions = plan.Created.Zip(born, (was, now) => (was.Id, now.Id)).ToDictionary();

        var changing = plan.Merges.FindAll(merge => merge.ChangesTarget);
        var originals = changing.ConvertAll(merge => merge.Target);
        await reservations.RequireUnreservedAsync(session, originals);
        var targets = await revising.ReviseIfFrozenAsync(session, originals);

        // A link to a document's copy names the original, and must come to name the revision that has the work.
        var arrived = new Dictionary<VersionId, VersionId>(newVersions);
        foreach (var (merge, target) in changing.Zip(targets))
        {
            arrived.Add(merge.Copy.OriginalId!.Value, target.Id);
        }

        var firstContents = plan.Created.Zip(born, (was, now) =>
            plan.Contents[was.IterationId].Redirected(newMasters, arrived) with { Attributes = now.Attributes });
        await ContentStore.ReplaceAsync(session, born, firstContents.ToList());
        var revised = targets.ExceptBy(originals.Select(original => original.Id), target => target.Id);
        await IterationStore.SetNoteAsync(session, [.. born, .. revised], Names.Prose("the note", note));

        var merges = changing
            .Zip(targets, (merge, target) =>
                new PlannedMerge(target, merge.Copy, merge.Merged.Redirected(newMasters, arrived)))
            .ToList();
        var drafts = await WorkingCopies.OpenAsync(session, targets, merges.ConvertAll(merge => merge.Merged));
        await copies.AuthorizeFilesAsync(session, targets, drafts);
        await merger.CheckInAsync(session, drafts, merges, note, "checked-in");
        await cycles.VerifyRestoredAsync(session, [.. born, .. drafts]);

        await RedirectStayingWorkAsync(session, plan, newMasters, newVersions);
        return await FinishAsync(session, plan, born, targets);
    }

    /// <summary>Ends the work that has left, and shares with the sandbox what it has become.</summary>
    private static async Task<List<Version>> FinishAsync(
        Session session, CheckInPlan plan, List<Version> born, List<Version> targets)
    {
        var written = targets.ToDictionary(target => target.MasterId);
        var mergedInto = plan.Merges.Select(merge => written.GetValueOrDefault(merge.Target.MasterId, merge.Target));
        var results = await VersionStore.ReloadAsync(session, [.. born, .. mergedInto]);
        await CopyStore.EndAsync(session, plan.Leaving, results);
        await SandboxStore.ShareAsync(session, plan.Sandbox, results);
        await session.LogAsync("checked-in-from-sandbox", plan.Sandbox, results);
        return results;
    }

    /// <summary>The work that stays must come to name the new objects by their ids in the enterprise.</summary>
    private async Task RedirectStayingWorkAsync(
        Session session,
        CheckInPlan plan,
        Dictionary<MasterId, MasterId> masters,
        Dictionary<VersionId, VersionId> versions)
    {
        var users = plan.Staying.FindAll(one => plan.Contents[one.IterationId].MasterIds.Any(masters.ContainsKey));
        var contents = users.ConvertAll(one => plan.Contents[one.IterationId].Redirected(masters, versions));
        var redirected = await WorkingCopies.OpenAsync(session, users, contents);
        await copies.CheckInAsync(session, redirected, "Follows a check-in");
    }
}
