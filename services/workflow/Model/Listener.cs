namespace Plm.Workflow.Model;

/// <summary>
/// A pass of a node that waits. With no event, it looks at its condition again whenever its object changes. With no
/// version it hears of every object, or of every object of its type.
/// </summary>
internal sealed record Listener(long ProcessId, string Node, int Pass, string Event, long VersionId, string Type)
{
    public bool AwaitsEvent => Event.Length > 0;
}
