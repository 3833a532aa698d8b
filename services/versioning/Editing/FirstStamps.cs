using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Editing;

/// <summary>
/// The two moments at which the guards hear of a new version. Lifecycle is one, and gives it its stamp.
/// </summary>
internal sealed class FirstStamps(Guards guards)
{
    /// <summary>The versions that the drafts will be. Nothing is stored yet.</summary>
    public async Task<List<Version>> StartAsync(Session session, List<VersionDraft> drafts)
    {
        var user = session.Call.User;
        var answer = await guards.AskAsync(
            session, VersionEvents.PreNewVersion, drafts.Select(draft => draft.ToGuarded(user)));
        var stamps = answer.FirstStamps;
        return [.. drafts.Select((draft, index) => draft.Start(stamps[index].ToModel(), user))];
    }

    /// <summary>For versions that have been stored.</summary>
    public async Task AnnounceAsync(Session session, List<Version> versions, string eventName)
    {
        await guards.AskAsync(session, VersionEvents.NewVersion, versions.Select(version => version.ToGuarded()));
        await session.LogAsync(eventName, versions.Select(SubjectOf));
    }

    private static Subject SubjectOf(Version version)
    {
        var subject = version.ToStampedSubject(before: null);
        subject.Iterations = new() { Latest = version.ToIterationRef() };
        return subject;
    }
}
