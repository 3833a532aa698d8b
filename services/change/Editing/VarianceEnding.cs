using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.V1;

namespace Plm.Change.Editing;

/// <summary>Resolves an approved variance. That only goes back to the approved design, so it needs no review.</summary>
internal sealed class VarianceEnding(ItemReader items, LifecyclePeer lifecycle, AccessGate gate)
{
    public async Task<ObjectVersion> EndAsync(Session session, EndVarianceRequest request)
    {
        var call = session.Call;
        var (variance, _) = await items.LockAsync(session, request.Change, ItemKind.Variance);
        if (variance.Owner != call.User)
        {
            await gate.RequireAsync(call, Permissions.SetState, [variance]);
        }

        // A request that is repeated after a crash finds its own result.
        if (variance.State == ItemStates.Resolved)
        {
            return variance;
        }

        if (variance.State == ItemStates.Canceled || !variance.Lifecycle.Frozen)
        {
            throw Refuse.Cannot(
                ErrorReason.WrongState, "end", variance.Number, $"it is {variance.State}, and not approved",
                variance.Lifecycle.Frozen ? "" : "Cancel it instead.");
        }

        return await lifecycle.ResolveAsync(call, new() { Id = variance.Id, Etag = variance.Etag }, request.Comment);
    }
}
