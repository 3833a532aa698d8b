namespace Plm.Workflow.Expressions;

/// <summary>An event that reached a waiting node.</summary>
internal sealed record Heard(string Key, string Number, string State, string Actor, Dictionary<string, string> Values);

/// <summary>What expressions see besides a template's variables.</summary>
internal static class Scope
{
    public const string Object = "object";

    public static readonly string[] BuiltIn =
    [
        Object, "event", "events", "passes", "message", "now", "vote", "comment",
    ];

    /// <summary>Adds what does not depend on the template. Only a task's check sees a vote and a comment.</summary>
    public static void AddSurroundings(
        Dictionary<string, object?> values, ObjectVersion version, Heard? heard, string message, DateTimeOffset now)
    {
        values[Object] = Of(version);
        values["event"] = Of(heard);
        values["message"] = message;
        values["now"] = now;
        values["vote"] = "";
        values["comment"] = "";
    }

    private static Dictionary<string, object?> Of(ObjectVersion version) => new()
    {
        ["number"] = version.Number,
        ["name"] = version.Name,
        ["type"] = version.Type,
        ["revision"] = version.Revision,
        ["iteration"] = (long)version.Iteration,
        ["state"] = version.State,
        ["owner"] = version.Owner,
        ["folder"] = version.Folder,
        ["checked_out"] = version.CheckedOutBy.Length > 0,
        ["attributes"] = version.Attributes.ToDictionary(pair => pair.Key, pair => (object?)pair.Value),
    };

    private static Dictionary<string, object?> Of(Heard? heard) => new()
    {
        ["key"] = heard?.Key ?? "",
        ["number"] = heard?.Number ?? "",
        ["state"] = heard?.State ?? "",
        ["actor"] = heard?.Actor ?? "",
        ["values"] = (heard?.Values ?? []).ToDictionary(pair => pair.Key, pair => (object?)pair.Value),
    };
}
