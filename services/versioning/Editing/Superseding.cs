using Plm.Versioning.Catalog;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>A new iteration that is a copy of an earlier one, with some attributes set.</summary>
internal sealed record SupersedingCopy(IterationTarget From, IEnumerable<KeyValuePair<string, string>> Attributes);

internal sealed class Superseding(IterationChooser chooser, WorkingCopies copies, CycleCheck cycles)
{
    public async Task<List<Version>> SupersedeAsync(Session session, List<SupersedingCopy> supersessions, string note)
    {
        var targets = supersessions.ConvertAll(one => one.From);
        var chosen = await chooser.LockAsync(session, targets, "supersede", Permissions.Modify, byDefault: ^1);
        var drafts = await WorkingCopies.OpenAsync(session, chosen.ConvertAll(one => one.Iteration));

        var contents = await ContentStore.LoadWithoutLinesAsync(session, drafts.Column(draft => draft.IterationId));
        var catalog = await TypeStore.LoadAsync(session);
        var amended = drafts.Zip(supersessions, (draft, supersession) => contents[draft.IterationId] with
        {
            Attributes = catalog[draft.Type].Amend(draft.Attributes, supersession.Attributes),
        });
        await ContentStore.ReplaceAsync(session, drafts, amended.ToList());

        // A merge must see the way back as a change.
        await LineageStore.FollowLatestAsync(session, drafts);
        await copies.AuthorizeFilesAsync(session, chosen.ConvertAll(one => one.Latest), drafts);
        await cycles.VerifyRestoredAsync(session, drafts);
        await copies.CheckInAsync(session, drafts, note, "superseded");
        return drafts;
    }
}
