using System.Text.Json;
using Plm.Platform.Text;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Model;

internal enum JobKind
{
    Tick,
    Recheck,
    Hear,
    Terminate,
    SteerChild,
    ReportToParent,
    Grant,
    Action,
    Mail,
    ConfirmSignature,
}

/// <summary>
/// Work that a process owes. It is stored with the step that caused it, and deleted with the step that it causes.
/// </summary>
internal sealed record Job(long ProcessId, JobKind Kind, string Node = "", int Pass = 0)
{
    public long Id { get; init; }

    public string Body { get; init; } = "null";

    /// <summary>Each lane of a queue has its own workers, so an action that is slow keeps no other waiting.</summary>
    public string Lane { get; init; } = "";

    public DateTimeOffset? Due { get; init; }

    public string Actor { get; init; } = "";

    public int Attempts { get; init; }

    public string Error { get; init; } = "";

    public string Queue => Kind is JobKind.Action or JobKind.Mail ? "robots" : "propagation";

    /// <summary>
    /// Whether the call that caused it waits for it, as it does for all that stays within our own services.
    /// </summary>
    public bool IsAwaited => Kind == JobKind.Action ? ActionHook.IsOurs(Lane) : Kind != JobKind.Mail;

    /// <summary>An error or a message from outside, as far as a text column can hold it.</summary>
    public static string Storable(string text) => text[..Math.Min(text.Length, Names.ProseLength)].Replace('\0', ' ');

    public Job With<T>(T body) => this with { Body = JsonSerializer.Serialize(body) };

    public T Read<T>() => JsonSerializer.Deserialize<T>(Body)!;
}
