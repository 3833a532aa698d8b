namespace Plm.Platform.Versions;

/// <summary>
/// The causes of commits. Event logs and histories hold them, so none is ever renamed. They are text and not an enum,
/// so that a replica passes on a cause that only a newer one knows.
/// </summary>
public static class CommitCauses
{
    public const string SetState = "set-state";
    public const string Submit = "submit";
    public const string Promote = "promote";
    public const string Demote = "demote";
    public const string Deny = "deny";
    public const string Drop = "drop";
    public const string Reassign = "reassign";
    public const string Augment = "augment";
    public const string Reteam = "reteam";
    public const string HandOver = "hand-over";
    public const string Restore = "restore";
    public const string Rollback = "rollback";
    public const string PromotionRequest = "promotion-request";
    public const string SubmitChange = "change.submit";
    public const string ReleaseChange = "change.release";
    public const string ReworkChange = "change.rework";
    public const string WithdrawChange = "change.withdraw";
    public const string ResolveChange = "change.resolve";
    public const string SetEffectivity = "effectivity.set";

    /// <summary>Whether the commit gives back what a review has held.</summary>
    public static bool GivesBack(string cause) => cause is Restore or ReworkChange or WithdrawChange;
}
