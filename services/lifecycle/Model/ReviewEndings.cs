using Plm.Versioning.V1;

namespace Plm.Lifecycle.Model;

/// <summary>What those who took part in a review are told when it ends.</summary>
internal static class ReviewEndings
{
    /// <summary>Empty unless the version has left a review of its own, or is a task that was canceled.</summary>
    public static string Of(Subject moved, CommitOrigin origin, string actor)
    {
        var isCanceled = moved.State == "canceled";
        if (moved.PreviousLifecycle is not { LeadId: 0 } before || before.Phase == moved.Phase
            || !(before.Locked || isCanceled))
        {
            return "";
        }

        var isApproval = origin is { Cause: CommitCauses.Promote, HasProcessId: true };
        var ending = origin.Cause switch
        {
            CommitCauses.ReleaseChange => "is released.",
            CommitCauses.WithdrawChange => $"was withdrawn from review by {actor}. {origin.Comment}",
            _ when isApproval && moved.State == "approved" => "was approved.",
            _ when isApproval => $"was approved, and its state is now {moved.State}.",
            _ when isCanceled => $"was canceled by {actor}. {origin.Comment}",
            _ => $"has left its review, and its state is now {moved.State}. {origin.Comment}",
        };
        return $"{moved.Number} {ending}".TrimEnd();
    }
}
