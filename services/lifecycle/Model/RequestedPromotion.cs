namespace Plm.Lifecycle.Model;

/// <summary>The state that a promotion request asks for, and each member's iteration by its version's id.</summary>
internal sealed record RequestedPromotion(long RequestId, string State, Dictionary<long, long> MemberIterations)
{
    public const string ObjectType = "promotion-request";

    public static void RequireMayJoin(Moves moves, ObjectVersion member, string state)
    {
        if (member.IsChangeItem() || member.Sandbox.Length > 0)
        {
            throw Refuse.Invalid("Name parts or documents from outside a sandbox.");
        }

        if (member.CheckedOutBy.Length > 0)
        {
            throw Refuse.Cannot(ErrorReason.CheckedOut, "promote", member, $"{member.CheckedOutBy} has it checked out");
        }

        if (member.Lifecycle.Locked)
        {
            throw Refuse.Cannot(ErrorReason.Locked, "promote", member, "it is being reviewed");
        }

        // A request is no way around a gate, so this refuses whatever a plain promotion would.
        if (Gates.PassedBy(moves.Promote(member, state)) is [var gated, ..] && !member.Lifecycle.Sealed)
        {
            throw Refuse.Cannot(
                ErrorReason.WrongState, "promote", member, $"{gated.Key} has a gate",
                "Release it with a change notice.");
        }
    }

    public bool Holds(ObjectVersion member) => member.Lifecycle.LeadId == RequestId;

    /// <summary>Whether every member still exists, and is where and as it was when the review began.</summary>
    public bool IsAsReviewed(Catalog catalog, IEnumerable<ObjectVersion> members)
    {
        // A frozen member was never locked.
        bool IsFrozenAndPromotable(ObjectVersion member) =>
            member.Lifecycle.Frozen
            && catalog.StateOf(member.Lifecycle).Targets(TransitionKinds.Promote).Contains(State);

        var unmoved = members.Where(member => member.IterationId == MemberIterations[member.Id])
            .Count(member => Holds(member) || IsFrozenAndPromotable(member));
        return unmoved == MemberIterations.Count;
    }
}
