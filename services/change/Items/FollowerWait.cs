using Plm.Platform.Events;

namespace Plm.Change.Items;

/// <summary>
/// Waits for what follows from a write, so that its caller finds the tasks, states and indicators that it led to.
/// </summary>
internal sealed class FollowerWait(Followers followers, Peers peers)
{
    public Task AfterEditAsync(Call call) => followers.WaitForEffectsAsync(call);

    /// <summary>New states also lead to history and workflows, which lifecycle's follower sees to.</summary>
    public async Task AfterMoveAsync(Call call)
    {
        await followers.WaitForEffectsAsync(call);
        await peers.CatchUpAsync(call, "lifecycle", EventScope.CausedBy(call));
    }
}
