namespace Plm.Workflow.Engine;

/// <summary>A passage of an action's message, and what some users, who may know more, read in its place.</summary>
internal sealed record Rewording(string Shared, Dictionary<string, string> ByUser)
{
    public string Apply(string text, string user) =>
        ByUser.TryGetValue(user, out var own) ? text.Replace(Shared, own, StringComparison.Ordinal) : text;
}
