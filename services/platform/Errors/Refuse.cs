namespace Plm.Platform.Errors;

/// <summary>The refusals that every service words alike.</summary>
public static class Refuse
{
    public static RefusalException Field(string field, string expected, string found) =>
        new(ErrorReason.InvalidField, $"Expected {field} to be {Cut(expected, 400)}, but found {Quote(found)}.")
        {
            Subject = field,
            Expected = expected,
            Found = found,
        };

    public static RefusalException Invalid(string message) => new(ErrorReason.InvalidField, message);

    public static RefusalException NotFound(string kind, string name) =>
        new(ErrorReason.NotFound, $"There is no {kind} {Quote(name)}.") { Subject = name };

    /// <summary>The one answer for both a missing and an unreadable object.</summary>
    public static RefusalException Missing(ObjectRef reference) => reference.KeyCase == ObjectRef.KeyOneofCase.None
        ? Field("an object", "named by its number or id", "")
        : Missing(reference.Describe());

    public static RefusalException Missing(string described) =>
        new(ErrorReason.NotFound, $"{described} does not exist, or you may not read it.") { Subject = described };

    public static RefusalException Exists(string kind, string name) =>
        new(ErrorReason.AlreadyExists, $"The {kind} {Quote(name)} already exists.") { Subject = name };

    public static RefusalException Limit(string name, long limit, IReadOnlyList<string>? problems = null) =>
        new(ErrorReason.LimitExceeded, $"The request passes the limit {name}, which is {limit:N0}.")
        {
            Subject = name,
            Expected = $"at most {limit}",
            Remedy = $"Ask for less, or raise Plm__Limits__{name}.",
            Problems = problems ?? [],
        };

    public static RefusalException File(
        string name, IReadOnlyList<string> problems, params IReadOnlyList<SuggestedValue> suggestions) =>
        new(ErrorReason.InvalidFile, $"{name} has {problems.Count} fault{(problems.Count == 1 ? "" : "s")}.")
        {
            Subject = name,
            Remedy = "Nothing was stored.",
            Problems = problems,
            Suggestions = suggestions,
        };

    /// <summary>As in "Cannot check out GEAR-12 B: it is released. Revise it first."</summary>
    public static RefusalException Cannot(
        ErrorReason reason, string action, ObjectVersion version, string because, string remedy = "") =>
        Cannot(reason, action, version.Label, because, remedy);

    public static RefusalException Cannot(
        ErrorReason reason, string action, string label, string because, string remedy) =>
        new(reason, $"Cannot {action} {label}: {because}.") { Subject = label, Found = because, Remedy = remedy };

    public static RefusalException Stale(ObjectVersion version, string etag) =>
        Stale(version.Label, expected: etag, found: version.Etag);

    public static RefusalException Stale(string label, string expected, string found) =>
        new(ErrorReason.Stale, $"{label} has changed since it was read.")
        {
            Subject = label,
            Expected = expected,
            Found = found,
            Remedy = "Try again.",
        };

    public static RefusalException NotAuthorized(string user, string permission, Subject subject)
    {
        var name = $"{subject.Number} {subject.Revision}".TrimEnd();
        return new(ErrorReason.NotAuthorized, $"{user} lacks the permission {permission} on {name}.")
        {
            Subject = name,
            Expected = permission,
            Audit = new Event
            {
                Name = "not-authorized",
                ObjectType = subject.Type,
                Subjects = { subject },
                Details = { ["permission"] = permission, ["user"] = user },
            },
        };
    }

    public static string Quote(string text) => text.Length == 0 ? "nothing" : $"'{Cut(text, 80)}'";

    internal static string Cut(string text, int length) => text.Length <= length ? text : text[..length] + "...";
}
