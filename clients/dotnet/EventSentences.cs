using Plm.Common.V1;

namespace Plm.Client;

/// <summary>Events as an auditor reads them.</summary>
public static class EventSentences
{
    private const int SubjectsNamed = 3;

    /// <summary>Where the event's own name does not make a sentence. {0} stands for the subjects.</summary>
    private static readonly Dictionary<string, string> Phrases = new()
    {
        ["checked-out"] = "checked out {0}",
        ["checked-in"] = "checked in {0}",
        ["check-out-undone"] = "undid the check-out of {0}",
        ["modified"] = "edited {0}",
        ["revised"] = "started the revision {0}",
        ["rolled-back"] = "rolled back {0}",
        ["rolled-up"] = "rolled up {0}",
        ["retyped"] = "changed the type of {0}",
        ["set-aside"] = "set aside {0}",
        ["team-changed"] = "changed the team of {0}",
        ["effectivity-changed"] = "changed the ranges of {0}",
        ["indicators-changed"] = "changed the indicators of {0}",
        ["view-version-created"] = "made the view version {0}",
        ["checked-out-to-sandbox"] = "checked {0} out to a sandbox",
        ["checked-in-from-sandbox"] = "checked {0} in from a sandbox",
        ["domain-changed"] = "changed the domain of {0}",
        ["entries-changed"] = "changed the ad hoc access to {0}",
        ["password-set"] = "set the password of {0}",
        ["sign-in-failed"] = "failed to sign in as {0}",
        ["handed-over"] = "handed over {0}",
        ["state-set"] = "set the state of {0}",
        ["voted"] = "voted on {0}",
        ["augmented"] = "added to the team of {0}",
        ["commented"] = "commented on {0}",
        ["comment-retracted"] = "retracted a comment on {0}",
        ["not-authorized"] = "was refused a permission on {0}",
        ["vetoed"] = "was stopped by a guard at {0}",
        ["linked"] = "added {0} to a change",
        ["unlinked"] = "took {0} off a change",
        ["indicator-overridden"] = "overrode an indicator of {0}",
        ["phase-changed"] = "changed the phase of {0}",
        ["state-changed"] = "changed the state of {0}",
        ["data-changed"] = "changed the data of {0}",
        ["object-changed"] = "changed the object of {0}",
        ["result-set"] = "set the result of {0}",
        ["error"] = "met an error in {0}",
        ["overdue"] = "found {0} overdue",
        ["order-scheduled"] = "scheduled an order for {0}",
        ["order-dropped"] = "dropped an order for {0}",
        ["withdrawn"] = "withdrew {0}",
        ["reteamed"] = "renewed the team of {0}",
        ["impact-set"] = "set an impact of {0}",
        ["impact-removed"] = "removed an impact of {0}",
        ["impact-applied"] = "applied an impact of {0}",
        ["duplicate-deleted"] = "deleted a duplicate link of {0}",
    };

    /// <summary>Whether it only repeats another event, or tells of a step within a workflow.</summary>
    public static bool IsRoutine(this Event logged) => logged switch
    {
        { Service: "versioning", Name: "phase-changed" or "indicators-changed" } => true,
        { Service: "lifecycle", Name: "state-changed", Subjects.Count: > 0 } =>
            logged.Subjects.All(subject => subject.PreviousState.Length == 0),
        { Service: "access", Name: "entries-changed", ObjectType: "object" } => true,
        { Service: "workflow", ObjectType: "node" or "process" } => logged.Name is not ("error" or "overdue"),
        { Service: "workflow", ObjectType: "work-item" } => logged.Name is "withdrawn" or "restored",
        _ => false,
    };

    /// <summary>As in "ann disabled the user bob." or "ann moved GEAR-12 B from in-work to released.".</summary>
    /// <param name="logged">The event.</param>
    /// <param name="first">The number of the subject to name first, if the event has many.</param>
    public static string InWords(this Event logged, string first = "")
    {
        var subjects = logged.Subjects
            .OrderByDescending(subject => subject.Number.Equals(first, StringComparison.OrdinalIgnoreCase))
            .ToList();
        var named = subjects.Take(SubjectsNamed).ToList();
        var more = subjects.Count > named.Count ? $", and {subjects.Count - named.Count:N0} more" : "";
        var deeds = named.ConvertAll(subject => DeedOf(logged, subject));
        var names = named.Select(NameAndFacts).DefaultIfEmpty($"the {logged.ObjectType.Replace('-', ' ')}");
        var deed = deeds.Count == 0 || deeds.Contains(null)
            ? PhraseOf(logged.Name).Replace("{0}", string.Join(", ", names))
            : string.Join(", and ", deeds);
        var actor = logged.Actor is "" or "system" ? "The system" : logged.Actor;
        return $"{actor} {deed}{more}{Facts(logged.Details)}.";
    }

    private static string PhraseOf(string name) => name.Split('-', 2) switch
    {
        ["custom", var custom] => $"raised {custom} on {{0}}",
        ["reported", var reported] => $"reported {reported} on {{0}}",
        _ => Phrases.GetValueOrDefault(name, $"{name.Replace('-', ' ')} {{0}}"),
    };

    /// <summary>Null for an event that says the same of each subject.</summary>
    private static string? DeedOf(Event logged, Subject subject)
    {
        if (subject.Details.TryGetValue("before", out var before)
            && subject.Details.TryGetValue("after", out var after))
        {
            return Alteration(logged.Name, subject, before, after);
        }

        if (CommonDeedOf(logged, subject) is { } common)
        {
            return common;
        }

        if (subject.PreviousState.Length > 0 && subject.PreviousState != subject.State)
        {
            return $"moved {NameOf(subject)} from {subject.PreviousState} to {subject.State}";
        }

        return subject.Details.TryGetValue("previous_number", out var previous) && previous != subject.Number
            ? $"renamed {previous} to {subject.Number}"
            : null;
    }

    /// <summary>The events that fill most of a trail, with their facts worked into the sentence.</summary>
    private static string? CommonDeedOf(Event logged, Subject subject)
    {
        string Fact(string key) => subject.Details.GetValueOrDefault(key, "");
        return (logged.Name, subject.Type) switch
        {
            ("created", "token") when Fact("kind") == "session" => "signed in",
            ("assigned", "work-item") => $"asked {Fact("assignee")} to act as {Fact("role")} of {subject.Number}",
            _ => null,
        };
    }

    private static string Alteration(string name, Subject subject, string before, string after)
    {
        if (subject.Type == "membership" && subject.Number.Split(" in ") is [var member, var group])
        {
            return name == "created"
                ? $"added {member} to the group {group}"
                : $"took {member} out of the group {group}";
        }

        if (name != "modified")
        {
            var value = before + after;
            return $"{name} {NameOf(subject)}{(value.Length > 0 ? $" ({value})" : "")}";
        }

        const string Disabled = "disabled";
        var were = before.Split(", ", StringSplitOptions.RemoveEmptyEntries);
        var are = after.Split(", ", StringSplitOptions.RemoveEmptyEntries);
        if (subject.Type == "user" && were.Except(are).Concat(are.Except(were)).ToList() is [Disabled])
        {
            return $"{(are.Contains(Disabled) ? Disabled : "enabled")} {NameOf(subject)}";
        }

        return $"changed {NameOf(subject)} from {Quote(before)} to {Quote(after)}";
    }

    private static string Quote(string value) => value.Length > 0 ? $"“{value}”" : "nothing";

    private static string NameOf(Subject subject)
    {
        if (subject.Revision.Length == 0)
        {
            var kind = subject.Type.Replace('-', ' ');
            return subject.Type is "work-item" or "node" or "process" or "token"
                ? $"a {kind} of {subject.Number}"
                : $"the {kind} {subject.Number}";
        }

        var sandbox = subject.Sandbox.Length > 0 ? $" in {subject.Sandbox}" : "";
        return $"{subject.Number} {subject.Revision}{sandbox}";
    }

    private static string NameAndFacts(Subject subject) => NameOf(subject) + Facts(subject.Details);

    private static string Facts(IDictionary<string, string> details)
    {
        var facts = details
            .Where(detail => detail.Value.Length > 0 && !IsForPrograms(detail.Key))
            .Select(detail => $"{detail.Key.Replace('_', ' ')}: {detail.Value}")
            .ToList();
        return facts.Count > 0 ? $" ({string.Join("; ", facts)})" : "";
    }

    private static bool IsForPrograms(string key) =>
        key is "digest" or "process" or "previous_number" || key.EndsWith("_id", StringComparison.Ordinal);
}
