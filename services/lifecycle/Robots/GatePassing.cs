using Grpc.Core;
using Plm.Hooks.V1;
using Plm.Lifecycle.Model;
using Plm.Lifecycle.Operations;
using Plm.Platform.Events;

namespace Plm.Lifecycle.Robots;

/// <summary>A robot's promotion. What may not be released goes back from its gate, to be mended.</summary>
internal sealed class GatePassing(
    Transitions transitions, ReleaseCheck releases, VersioningPeer versioning, Peers peers)
{
    /// <summary>Workflow ends the process on this event, whatever its template says.</summary>
    private const string SentBack = "sent-back";

    public async Task<RunActionResponse> PromoteAsync(
        Session session, RunActionRequest action, LifecycleCommand command)
    {
        var reference = ObjectRef.ToVersion(action.VersionId);
        var denialId = $"{action.IdempotencyKey}:{SentBack}";
        if (await versioning.HasCommittedAsync(session.Call, denialId))
        {
            return new() { Event = SentBack, Message = $"{action.ObjectNumber} went back from the gate, unreleased." };
        }

        try
        {
            var moved = await transitions.CommitAsync(session, action.IdempotencyKey, [reference], command);
            if (moved.Versions.Any(version => version.TypePath.Contains("variance")))
            {
                // Whoever approves a variance is to find its marks in the next BOM.
                await peers.CatchUpAsync(session.Call, "change", EventScope.CausedBy(session.Call));
            }

            return new();
        }
        catch (RpcException refusal) when (refusal.Reason() == ErrorReason.ReleaseBlocked)
        {
            if (!(await versioning.GetAsync(session.Call, reference)).Lifecycle.AtGate)
            {
                throw;
            }

            var causes = ReleaseCheck.InWords(refusal);
            var passage = await releases.WordAsync(session.Call, action);
            var denial = command with { Operation = CommitCauses.Deny, State = null, Comment = causes };
            await transitions.CommitAsync(session, denialId, [reference], denial);
            var message = $"{action.ObjectNumber} went back from the gate. {causes}";
            return new() { Event = SentBack, Message = message, Passage = passage };
        }
    }
}
