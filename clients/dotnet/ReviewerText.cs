using Plm.Common.V1;

namespace Plm.Client;

/// <summary>Words for those whom a review asks.</summary>
public static class ReviewerText
{
    /// <summary>Why they are asked, or why they are not after all.</summary>
    public static string Why(this Reviewer reviewer)
    {
        if (!reviewer.Disabled)
        {
            return reviewer.Reason;
        }

        var isUser = reviewer.Principal.StartsWith("user:", StringComparison.Ordinal);
        return $"{reviewer.Reason}, but {(isUser ? "is disabled" : "has no enabled member")} and is not asked";
    }
}
