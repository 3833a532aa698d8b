using Grpc.Core;
using Plm.Change.V1;
using Plm.Hooks.V1;
using Plm.Lifecycle.Model;
using Plm.Lifecycle.Phases;
using Plm.Versioning.V1;

namespace Plm.Lifecycle.Operations;

/// <summary>Puts the moves that change what units get through the change service's one release plan.</summary>
internal sealed class ReleaseCheck(PhasePreparation phases, Peers peers)
{
    /// <summary>A refused release with all its causes, for the review that it ends.</summary>
    public static string InWords(RpcException refusal) =>
        string.Join(' ', [refusal.Status.Detail, .. refusal.Problems()]);

    /// <summary>The causes of the release that was just refused to a robot, for the voter and the submitter.</summary>
    public async Task<Passage?> WordAsync(Call call, RunActionRequest action)
    {
        var answer = await Client(call).WordRefusalAsync(
            new() { VersionId = action.VersionId, Users = { action.Actor, action.Creator } });
        return answer.Passage;
    }

    /// <summary>
    /// Adds to a commit what its release brings with it, and returns the warnings. The commit's first changes are the
    /// stamps of the moves.
    /// </summary>
    public async Task<PreviewReleaseResponse> CompleteAsync(
        Call call, CommitRequest commit, List<Move> moves, long leadId = 0)
    {
        var built = OfBuilt(moves, commit.Changes);
        if (!built.Exists(AltersRelease))
        {
            return new();
        }

        var answer = await Client(call).CheckReleaseAsync(new()
        {
            Changes = { built.Select(one => one.Change) },
            Cause = commit.Origin.Cause,
            LeadId = leadId,
            ProcessVersionId = commit.Origin.HasProcessId ? moves[0].Version.Id : 0,
        });
        commit.Changes.Add(answer.Changes);
        return answer.Preview;
    }

    /// <summary>All that the moves would do, with every cause that would refuse them.</summary>
    public async Task<PreviewReleaseResponse> PreviewAsync(
        Call call, Catalog catalog, List<Move> moves, string cause, bool byRobot = false)
    {
        // A version that was never released has a redline wherever it goes.
        var built = OfBuilt(moves, await phases.PrepareAsync(call, catalog, moves, dryRun: true));
        if (!built.Exists(one => AltersRelease(one) || !one.Version.Lifecycle.Sealed))
        {
            return new() { Effects = { moves.Select(EffectOf) } };
        }

        var answer = await Client(call).CheckReleaseAsync(new()
        {
            Changes = { built.Select(one => one.Change) },
            Cause = cause,
            DryRun = true,
            ProcessVersionId = byRobot ? moves[0].Version.Id : 0,
        });
        return answer.Preview;
    }

    /// <summary>
    /// The warnings about the promotions that a review would end with. Nobody is asked to review what could not be
    /// released.
    /// </summary>
    public async Task<PreviewReleaseResponse> RequirePossibleAsync(
        Call call, Catalog catalog, List<Move> promotions, bool byRobot = false)
    {
        var preview = await PreviewAsync(call, catalog, promotions, CommitCauses.Promote, byRobot);
        if (preview.Problems.Count > 0)
        {
            throw new RefusalException(ErrorReason.ReleaseBlocked, "Cannot start the review: it could not be released.")
            {
                Problems = preview.Problems,
            };
        }

        return new()
        {
            Warnings = { preview.Warnings },
            NamedWarnings = { preview.NamedWarnings },
            Incomplete = preview.Incomplete,
            Restricted = preview.Restricted,
        };
    }

    /// <summary>The parts and documents outside sandboxes, which are what units are built of.</summary>
    private static List<Stamped> OfBuilt(List<Move> moves, IEnumerable<StampChange> changes) =>
    [
        .. moves.Zip(changes, (move, change) => new Stamped(move.Version, change))
            .Where(one => !one.Version.IsChangeItem() && one.Version.Sandbox.Length == 0),
    ];

    private static bool AltersRelease(Stamped one) =>
        one.Version.Lifecycle.Released != one.Change.Lifecycle.Released
        || one.Version.Lifecycle.Effective != one.Change.Lifecycle.Effective;

    private static Effect EffectOf(Move move) => new()
    {
        VersionId = move.Version.Id,
        Number = move.Version.Number,
        Revision = move.Version.Revision,
        State = move.To.Key,
    };

    private ReleaseService.ReleaseServiceClient Client(Call call) => new(peers.AsSystem(call));

    private sealed record Stamped(ObjectVersion Version, StampChange Change);
}
