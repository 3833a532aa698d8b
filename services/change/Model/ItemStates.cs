namespace Plm.Change.Model;

/// <summary>The states of the shipped life cycles that this service knows by name.</summary>
internal static class ItemStates
{
    public const string Open = "open";
    public const string UnderReview = "under-review";
    public const string Implementation = "implementation";
    public const string Approved = "approved";
    public const string Rejected = "rejected";
    public const string Resolved = "resolved";
    public const string Canceled = "canceled";
}
