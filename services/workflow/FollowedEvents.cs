using Plm.Workflow.Discussions;
using Plm.Workflow.Synchronization;

namespace Plm.Workflow;

/// <summary>A log has one follower, which serves both the processes that wait and the users who watch.</summary>
internal sealed class FollowedEvents(Listeners listeners, WatchedEvents watched)
{
    public static bool Concerns(Event logged) => Listeners.Concerns(logged) || WatchedEvents.Concerns(logged);

    public async Task FollowAsync(Session session, Event logged)
    {
        if (Listeners.Concerns(logged))
        {
            await listeners.FollowAsync(session, logged);
        }

        if (WatchedEvents.Concerns(logged))
        {
            await watched.FollowAsync(session, logged);
        }
    }
}
