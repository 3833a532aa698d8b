using Plm.Hooks.V1;

namespace Plm.Versioning.Wire;

/// <summary>Versions as events and guards are told of them.</summary>
internal static class Subjects
{
    public static Subject ToSubject(this VersionSummary version) => new()
    {
        Id = version.Id.Value,
        Number = version.Number.Text,
        Revision = version.Revision.Text,
        Iteration = version.Iteration,
        Type = version.Type.Name,
        State = version.State.Text,
        Phase = version.Lifecycle.Phase,
        View = version.View?.Text ?? "",
        Sandbox = version.Sandbox?.Text ?? "",
    };

    /// <summary>The subject of an event that gave the version its life-cycle stamp.</summary>
    public static Subject ToStampedSubject(this VersionSummary version, LifecycleFacts? before)
    {
        var subject = version.ToSubject();
        subject.Lifecycle = version.Lifecycle.ToMessage();
        subject.PreviousLifecycle = before?.ToMessage();
        subject.PreviousState = before?.State.Text ?? "";
        subject.PreviousPhase = before?.Phase ?? "";
        return subject;
    }

    public static IterationRef ToIterationRef(this VersionSummary version) =>
        new() { Id = version.IterationId.Value, VersionId = version.Id.Value, Label = version.IterationLabel };

    /// <summary>A version at the iteration that is its latest after the event.</summary>
    public static GuardedObject ToGuarded(this Version version, IterationChange? change = null)
    {
        var subject = version.ToSubject();
        subject.Iterations = new(change ?? new()) { Latest = version.ToIterationRef() };
        return new GuardedObject
        {
            Subject = subject,
            TypePath = { version.Type.Steps },
            Attributes = { version.Attributes.ToDictionary() },
            Container = version.Filing.Container,
            ContainerConfiguredAs = version.Filing.ConfiguredAs,
            Owner = version.Owner,
        };
    }

    /// <summary>A version that has no state yet, with what lifecycle needs in order to give it its first.</summary>
    public static GuardedObject ToGuarded(this VersionDraft draft, string user)
    {
        var unstamped = draft.Start(new LifecycleFacts(new StateName(""), Phase: ""), user);
        var guarded = unstamped.ToGuarded();
        guarded.Predecessor = draft.Team is { } team ? new() { Team = team } : draft.Predecessor?.ToMessage();
        guarded.UpstreamId = draft.UpstreamId?.Value ?? 0;
        return guarded;
    }
}
