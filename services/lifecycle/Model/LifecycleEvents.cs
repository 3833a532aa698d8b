namespace Plm.Lifecycle.Model;

/// <summary>The events that this service logs for its operations, and those that guards may veto.</summary>
internal static class LifecycleEvents
{
    public const string BeforeSetState = "pre-set-state";
    public const string BeforeVote = "pre-vote";
    public const string BeforeEnable = "pre-enable";
    public const string BeforeDisable = "pre-disable";

    private static readonly Dictionary<string, string> ByOperation = new()
    {
        [CommitCauses.SetState] = "state-set",
        [CommitCauses.Submit] = "submitted",
        [CommitCauses.Promote] = "promoted",
        [CommitCauses.Demote] = "demoted",
        [CommitCauses.Deny] = "denied",
        [CommitCauses.Drop] = "dropped",
        [CommitCauses.Reassign] = "reassigned",
        [CommitCauses.Augment] = "augmented",
        [CommitCauses.Reteam] = "reteamed",
    };

    public static string[] Guarded => [.. ByOperation.Keys.Select(Before), BeforeVote, BeforeEnable, BeforeDisable];

    /// <summary>Whether a commit's cause is an operation that has events of its own.</summary>
    public static bool IsOperation(string cause) => ByOperation.ContainsKey(cause);

    public static string Before(string operation) => $"pre-{operation}";

    public static string After(string operation) => ByOperation[operation];
}
