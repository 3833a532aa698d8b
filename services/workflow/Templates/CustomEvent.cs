namespace Plm.Workflow.Templates;

/// <summary>A kind of event that users and other systems may raise.</summary>
internal sealed record CustomEvent(string Name, string[] RaisedBy)
{
    public static string KeyOf(string name) => $"workflow.custom-{name}";

    public string Describe() => $"raised by {string.Join(", ", RaisedBy.Prepend("administrators"))}";
}
