namespace Plm.Workflow.Model;

/// <summary>Where to find an item in its process's state.</summary>
internal sealed record ItemKey(long Id, long ProcessId, int Number, string Assignee, DateTimeOffset? CreateTime);
