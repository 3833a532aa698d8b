namespace Plm.Versioning.Wire;

/// <summary>
/// The events that guards can veto. All run before the commit, the "post" ones after the rows are written.
/// </summary>
internal static class VersionEvents
{
    public const string PreNewVersion = "pre-new-version";
    public const string NewVersion = "new-version";
    public const string NewIteration = "new-iteration";
    public const string PreSupersede = "pre-supersede";
    public const string PostSupersede = "post-supersede";
    public const string PreRollback = "pre-rollback";
    public const string PostRollback = "post-rollback";
    public const string PreRollup = "pre-rollup";
    public const string PostRollup = "post-rollup";
    public const string PreMerge = "pre-merge";
    public const string PostMerge = "post-merge";
    public const string PreSandboxCheckIn = "pre-sandbox-check-in";
    public const string PreDelete = "pre-delete";

    public static readonly string[] All =
    [
        PreNewVersion, NewVersion, NewIteration, PreSupersede, PostSupersede, PreRollback, PostRollback, PreRollup,
        PostRollup, PreMerge, PostMerge, PreDelete, PreSandboxCheckIn,
    ];
}
