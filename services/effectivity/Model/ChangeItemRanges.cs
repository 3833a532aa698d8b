namespace Plm.Effectivity.Model;

/// <summary>Of the change items, only a variance has ranges. They count for all that it affects.</summary>
internal static class ChangeItemRanges
{
    /// <summary>Refuses ranges that nothing would heed, or that would move what reviewers have signed.</summary>
    public static void RequireAllowed(ObjectVersion version)
    {
        if (!version.IsChangeItem())
        {
            return;
        }

        if (!version.TypePath.Contains("variance"))
        {
            throw Refuse.Cannot(
                ErrorReason.InvalidField, "give ranges to", version.Number, $"a {version.Type} has no units of its own",
                "Plan units for the results of a notice.");
        }

        if (version.Lifecycle.Frozen || version.Lifecycle.Locked)
        {
            throw Refuse.Cannot(
                ErrorReason.WrongState, "change the ranges of", version.Number,
                $"it is {version.Lifecycle.Hindrance()}", "Open another variance for other units.");
        }
    }
}
