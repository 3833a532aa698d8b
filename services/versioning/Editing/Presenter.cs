using Plm.Versioning.Storage;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Editing;

/// <summary>Completes what an answer shows with what the versions alone do not have.</summary>
internal sealed class Presenter(NumberReader numbers)
{
    public static RefusalException ConflictRefusal(List<V1.Conflict> conflicts, List<string> otherProblems) =>
        new(ErrorReason.Conflict, "Both sides changed the same things, so nothing was done.")
        {
            Remedy = "Choose a side for each.",
            Suggestions = [new("choices")],
            Problems = [.. otherProblems, .. conflicts.Select(conflict => conflict.InWords())],
        };

    /// <summary>The versions with their files, and with the numbers of their ranges' end items.</summary>
    public async Task<List<ObjectVersion>> ShowAsync(Session session, List<Version> versions)
    {
        var endItems = await numbers.OfEndItemsAsync(session, versions.SelectMany(version => version.Ranges));
        var files = await ContentStore.FilesAsync(session, versions.Select(version => version.IterationId));
        var messages = new VersionMessages(endItems);
        return versions.ConvertAll(version =>
        {
            var message = messages.Full(version);
            message.Files.Add(files[version.IterationId].Select(file => file.ToMessage()));
            return message;
        });
    }

    /// <summary>The same, as the versions are after a write.</summary>
    public async Task<List<ObjectVersion>> ShowWrittenAsync(Session session, List<Version> written) =>
        await ShowAsync(session, await VersionStore.ReloadAsync(session, written, session.Call.Viewer()));

    /// <summary>The conflicts that the caller's choices have left unsettled.</summary>
    public async Task<List<V1.Conflict>> ShowConflictsAsync(Session session, MergeChoices choices)
    {
        var conflicts = choices.Unsettled();
        var readable = await numbers.OfAsync(session, conflicts.SelectMany(conflict => conflict.Parts));
        return conflicts.ConvertAll(conflict => conflict.ToMessage(readable));
    }
}
