using Plm.Platform.Events;

namespace Plm.Lifecycle.Operations;

/// <summary>Waits for all that follows from a move: history and workflows here, and the drafts of notices.</summary>
internal sealed class FollowerWait(Followers followers, Peers peers)
{
    /// <summary>Not for a move that change asks for: its own follower may be the one that is asking.</summary>
    public async Task AfterMoveAsync(Call call)
    {
        await followers.WaitForEffectsAsync(call);
        await peers.CatchUpAsync(call, "change", EventScope.CausedBy(call));

        // A release may have started other reviews again.
        await followers.WaitForEffectsAsync(call);
    }
}
