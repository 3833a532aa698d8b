namespace Plm.Platform.Versions;

/// <summary>The roles of the shipped reviews, which lifecycle fills and workflow asks.</summary>
public static class ReviewRoles
{
    public const string Approver = "approver";
    public const string Board = "board";
    public const string Analyst = "analyst";
    public const string Reviewer = "reviewer";
    public const string Promoter = "promoter";

    /// <summary>Whether the role's answers are an approval, in whichever workflow it is asked.</summary>
    public static bool Approves(string role) => role is Approver or Board or Reviewer;
}
