using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Platform.Text;
using Plm.Versioning.Catalog;
using Plm.Versioning.Storage;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Editing;

/// <summary>
/// Every new iteration starts as a working copy, if only for a moment. The versions here are locked and checked.
/// </summary>
internal sealed class WorkingCopies(Guards guards, AccessGate gate)
{
    /// <summary>Copies the iteration that each version shows, and returns the working copies.</summary>
    public static async Task<List<Version>> OpenAsync(Session session, List<Version> sources)
    {
        var ids = await IdSequence.DrawAsync(session, sources.Count);
        var copies = new List<Version>(sources.Count);
        foreach (var source in sources)
        {
            copies.Add(source with
            {
                IterationId = ids.NextIteration(),
                IsWorkingCopy = true,
                CheckedOutBy = session.Call.User,
                CheckInTime = null,
            });
        }

        await IterationStore.CheckOutAsync(session, sources, copies);
        return copies;
    }

    /// <summary>The same, with other contents.</summary>
    public static async Task<List<Version>> OpenAsync(Session session, List<Version> sources, List<Content> contents)
    {
        var copies = await OpenAsync(session, sources);
        await ContentStore.ReplaceAsync(session, copies, contents);
        return copies;
    }

    public static async Task DiscardAsync(Session session, List<Version> versions)
    {
        await IterationStore.UndoCheckOutAsync(session, versions);
        await session.LogAsync("check-out-undone", versions.Select(version => version.ToSubject()));
    }

    /// <summary>What checking in the caller's working copies of these versions would do, as they now are.</summary>
    public static async Task<List<NextIteration>> PlanCheckInAsync(Session session, List<Version> versions)
    {
        var copies = await VersionStore.ReloadAsync(session, versions, session.Call.User);
        var succession = await IterationStore.SuccessionAsync(session, versions);
        return copies.ConvertAll(copy =>
        {
            var (latest, nextNumber) = succession[copy.Id];
            return new NextIteration(copy with { Iteration = nextNumber }, (latest, copy.IterationLabel));
        });
    }

    /// <summary>Edits working copies, and sandboxes' copies in place. The edit gets them in the same order.</summary>
    public async Task EditAsync(Session session, List<Version> versions, Func<List<Version>, Task> edit)
    {
        var inPlace = versions.FindAll(version => version.IsEditedInPlace());
        var opened = inPlace.Count > 0 ? await OpenAsync(session, inPlace) : [];
        var openedById = opened.ToDictionary(copy => copy.Id);

        await edit(versions.ConvertAll(version => openedById.GetValueOrDefault(version.Id, version)));
        await VersionStore.TouchAsync(session, versions);
        await session.LogAsync("modified", versions.Select(version => version.ToSubject()));
        if (inPlace.Count > 0)
        {
            await CheckInAsync(session, inPlace, note: "");
        }
    }

    /// <summary>For working copies whose files came from elsewhere: changing any needs modify-content.</summary>
    public async Task AuthorizeFilesAsync(Session session, List<Version> latest, List<Version> copies)
    {
        var files = await ContentStore.FilesAsync(session, latest.Concat(copies).Select(one => one.IterationId));
        var changed = latest
            .Where((one, index) => !files[one.IterationId].SequenceEqual(files[copies[index].IterationId]))
            .ToList();
        await gate.RequireAsync(session.Call, Permissions.ModifyContent, changed);
    }

    /// <summary>Makes the caller's working copies of these versions the latest iterations.</summary>
    public async Task CheckInAsync(
        Session session, List<Version> versions, string note, string eventName = "checked-in") =>
        await CheckInAsync(session, await PlanCheckInAsync(session, versions), note, eventName);

    public async Task CheckInAsync(Session session, List<NextIteration> plan, string note, string eventName)
    {
        var copies = plan.ConvertAll(next => next.Copy);
        var catalog = await TypeStore.LoadAsync(session);
        copies.ForEach(copy => catalog[copy.Type].RequireComplete(copy.Number, copy.Attributes));

        var guarded = plan.ConvertAll(next => next.ToGuarded());
        await guards.AskAsync(session, VersionEvents.PreSupersede, guarded);
        await IterationStore.CheckInAsync(session, copies, Names.Prose("the note", note));
        await guards.AskAsync(session, VersionEvents.NewIteration, guarded);
        await guards.AskAsync(session, VersionEvents.PostSupersede, guarded);
        await session.LogAsync(eventName, guarded.Select(one => one.Subject));
    }
}
