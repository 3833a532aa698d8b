using Plm.Platform.Events;

namespace Plm.Change.Items;

/// <summary>
/// Waits for what follows from a write, so that its caller finds the tasks, states and indicators that it led to.
/// </summary>
internal sealed class Aftermath(Followers followers, Peers peers)
{
    public async Task AwaitAsync(Call call, bool movedStates)
    {
        await followers.CatchUpAsync(call);
        if (movedStates)
        {
            await new EventService.EventServiceClient(peers.AsSystem(call, "lifecycle")).CatchUpAsync(new());
        }
    }
}
