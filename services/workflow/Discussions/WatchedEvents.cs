using Plm.Workflow.Storage;

namespace Plm.Workflow.Discussions;

/// <summary>Tells watchers what others have done to their objects.</summary>
internal sealed class WatchedEvents(VersioningPeer versioning, Messenger messenger)
{
    private const string PreviousNumber = "previous_number";

    /// <summary>None names a second object, which the watcher might not be allowed to know of.</summary>
    private static readonly Dictionary<string, Func<string, Subject, string>> Phrases = new()
    {
        ["versioning.checked-in"] = (label, _) => $"checked in {label}",
        ["versioning.superseded"] = (label, _) => $"checked in {label}",
        ["versioning.merged"] = (label, _) => $"merged changes into {label}",
        ["versioning.checked-in-from-sandbox"] = (label, _) => $"checked in {label} from a sandbox",
        ["versioning.rolled-back"] = (label, _) => $"rolled {label} back",
        ["versioning.revised"] = (label, _) => $"started {label}",
        ["versioning.view-version-created"] = (label, _) => $"started {label}",
        ["versioning.renamed"] = (_, subject) => $"renamed {subject.Details.GetValueOrDefault(PreviousNumber)}",
        ["versioning.effectivity-changed"] = (label, _) => $"changed the ranges of {label}",
        ["lifecycle.state-changed"] = (label, subject) => $"moved {label} to {subject.State}",
        ["change.linked"] = (label, _) => $"named {label} in a change",
    };

    public static bool Concerns(Event logged) => Phrases.ContainsKey($"{logged.Service}.{logged.Name}");

    public async Task FollowAsync(Session session, Event logged)
    {
        var subjects = logged.Subjects.Where(subject => IsNews(logged, subject)).ToList();
        var watches = await WatchStore.OnNumbersAsync(
            session, subjects.Select(NumberBefore), logged.Time.ToDateTimeOffset());
        var masterIds = watches.ToLookup(watch => watch.NumberKey, watch => watch.MasterId);
        subjects.RemoveAll(subject => !masterIds.Contains(NameKey.Of(NumberBefore(subject))));

        // The revision that a renaming names may have been deleted since, while its object lives on.
        foreach (var subject in subjects.Where(subject => subject.Details.ContainsKey(PreviousNumber)))
        {
            await WatchStore.RenameAsync(session, [.. masterIds[NameKey.Of(NumberBefore(subject))]], subject.Number);
        }

        var versions = await versioning.FindAsync(session.Call.Elevated(), subjects.Select(subject => subject.Id));
        foreach (var (subject, version) in subjects.Join(versions, one => one.Id, one => one.Id, (s, v) => (s, v)))
        {
            var watchers = watches.Where(watch => watch.MasterId == version.MasterId).Select(watch => watch.Watcher);
            var readers = await messenger.ReadersAsync(session.Call, version, watchers.Except([logged.Actor]));
            var label = version.IsChangeItem() ? version.Number : version.Label;
            var actor = logged.Actor == Call.SystemUser ? "A workflow" : logged.Actor;
            var phrase = Phrases[$"{logged.Service}.{logged.Name}"](label, subject);
            await messenger.TellAsync(session, readers, version, $"{actor} {phrase}.");
        }
    }

    /// <summary>A new version's first state is no move.</summary>
    private static bool IsNews(Event logged, Subject subject) =>
        subject is { Revision.Length: > 0, Sandbox: "" }
        && (logged.Name != "state-changed" || subject.PreviousState.Length > 0);

    private static string NumberBefore(Subject subject) =>
        subject.Details.GetValueOrDefault(PreviousNumber, subject.Number);
}
