namespace Plm.Gateway.Web.Controls;

/// <summary>The attributes in a form, beside what they were when it opened.</summary>
public sealed class TypedAttributes(IDictionary<string, string> shown)
{
    private readonly Dictionary<string, string> _shown = new(shown);

    public Dictionary<string, string> Values { get; } = new(shown);

    public Dictionary<string, string> Edited =>
        Values.Where(typed => typed.Value != _shown.GetValueOrDefault(typed.Key, "")).ToDictionary();

    /// <summary>What the edited ones were, by which the service knows whether a colleague has changed them.</summary>
    public Dictionary<string, string> Seen =>
        Edited.Keys.ToDictionary(name => name, name => _shown.GetValueOrDefault(name, ""));
}
