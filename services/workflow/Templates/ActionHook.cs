namespace Plm.Workflow.Templates;

/// <summary>An action that robots may call, with the events that it can give besides "done".</summary>
internal sealed record ActionHook(string Name, string Address, TimeSpan Deadline, string[] Events)
{
    public static readonly TimeSpan DefaultDeadline = TimeSpan.FromSeconds(30);

    private static readonly TimeSpan BuiltInDeadline = TimeSpan.FromMinutes(10);

    public static IEnumerable<ActionHook> BuiltIn => BuiltInNames.Actions.Select(
        action => new ActionHook(action.Key, action.Key.Split('.')[0], BuiltInDeadline, action.Value));

    /// <summary>Only ours have a dot, and their address is the service that comes before it.</summary>
    public bool IsBuiltIn => IsOurs(Name);

    public static bool IsOurs(string name) => name.Contains('.');

    public string Describe() =>
        $"{Address}, within {Deadline.TotalSeconds}s, giving {string.Join(", ", Events.Prepend(Node.Done))}";
}
