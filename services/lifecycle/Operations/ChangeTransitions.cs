using Plm.Lifecycle.Model;
using Plm.Lifecycle.Phases;
using Plm.Lifecycle.Storage;
using Plm.Lifecycle.V1;

namespace Plm.Lifecycle.Operations;

/// <summary>
/// Prepares the stamps of a change item and its results, which the change service commits. The first object leads.
/// </summary>
internal sealed class ChangeTransitions(
    Database database, CatalogStore store, PhasePreparation phases, MoveGuards guards, ReviewStaffing staffing)
{
    /// <summary>Asked for like a kind of transition, though no template lists it.</summary>
    private const string Restore = "restore";

    public async Task<PrepareTransitionResponse> PrepareAsync(Call call, PrepareTransitionRequest request)
    {
        var catalog = await store.LoadAsync(call);
        var rules = new Moves(catalog);
        var answer = new PrepareTransitionResponse();
        var moves = new List<Move>();
        var review = await ReviewThatReleasesAsync(call, catalog, request);
        foreach (var version in request.Objects)
        {
            try
            {
                var move = MoveOf(rules, request, version);
                review?.RequirePassed(move);
                moves.Add(move);
            }
            catch (RefusalException refusal) when (request.AllowRefused)
            {
                answer.Refused[version.Id] = refusal.Found;
            }
        }

        List<HeldGate> gates = [];
        if (request is { Transition: TransitionKinds.Lock or TransitionKinds.Promote, DryRun: false })
        {
            (moves[0], gates) = await staffing.StaffItemAsync(call, catalog, SubmittedOf(rules, request, moves[0]));
        }

        try
        {
            // A review that has ended must always be able to give back what it holds.
            var guarded = request.Transition == Restore ? [] : moves;
            await database.WriteAsync(
                call, session => guards.AskForChangeAsync(session, catalog, guarded), request.DryRun);
        }
        catch (RefusalException veto) when (request.AllowRefused && veto.Reason == ErrorReason.Vetoed)
        {
            // A veto is about all the moves, and is reported on the first.
            await guards.AcceptVetoAsync(call, veto);
            answer.Refused[moves[0].Version.Id] = veto.Message.TrimEnd('.');
            moves.RemoveAt(0);
        }

        answer.Changes.Add(await phases.PrepareAsync(call, catalog, moves, request.DryRun));
        if (request is { Transition: TransitionKinds.Lock, DryRun: false })
        {
            var phase = answer.Changes[0].Lifecycle.Phase;
            await phases.HoldAsync(call, phase, request.Objects[0].Id, MembersOf(request));
            if (gates.Count > 0)
            {
                await database.WriteAsync(call, inert => HeldGateStore.AddAsync(inert, phase, gates));
            }
        }

        return answer;
    }

    private static List<ObjectVersion> MembersOf(PrepareTransitionRequest request) =>
        [.. request.Objects.Skip(1), .. request.Companions];

    private static Submitted SubmittedOf(Moves rules, PrepareTransitionRequest request, Move lead)
    {
        string? TargetOf(ObjectVersion member) => Optional.Text(request.Targets.GetValueOrDefault(member.Id));

        // A companion is frozen, or only gets new ranges. It moves only to a state that was asked for.
        var members = MembersOf(request);
        var moving = request.Objects.Skip(1).Concat(request.Companions.Where(member => TargetOf(member) is not null));
        return new(lead, members, request.Roles)
        {
            Containers = request.Containers,
            TaskApprovers = request.TaskApprovers,
            Releases = [.. moving.Select(member => rules.Along(member, TransitionKinds.Change, TargetOf(member)))],
        };
    }

    private static Move MoveOf(Moves rules, PrepareTransitionRequest request, ObjectVersion version)
    {
        var leadId = request.Objects[0].Id;
        var isLead = version.Id == leadId;
        var target = Optional.Text(request.Targets.GetValueOrDefault(version.Id));
        var move = request.Transition switch
        {
            TransitionKinds.Lock => rules.Lock(version) with { LeadId = isLead ? null : leadId },
            Restore => rules.Restore(version),
            _ => rules.Along(version, request.Transition, target),
        };
        return isLead ? move with { Appointed = request.Roles } : move;
    }

    /// <summary>The gates that a release must have passed. A preview comes before the votes, and has none.</summary>
    private async Task<HeldGates?> ReviewThatReleasesAsync(Call call, Catalog catalog, PrepareTransitionRequest request)
    {
        if (request is not { Transition: TransitionKinds.Change, DryRun: false, Objects: [var lead, _, ..] })
        {
            return null;
        }

        return await database.ReadAsync(call, session => HeldGateStore.LoadAsync(session, catalog, lead));
    }
}
