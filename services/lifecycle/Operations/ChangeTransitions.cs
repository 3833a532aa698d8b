using Plm.Lifecycle.Model;
using Plm.Lifecycle.Phases;
using Plm.Lifecycle.Storage;
using Plm.Lifecycle.V1;

namespace Plm.Lifecycle.Operations;

/// <summary>
/// Prepares the stamps of a change item and its results, which the change service commits. The first object leads.
/// </summary>
internal sealed class ChangeTransitions(
    Database database, CatalogStore store, PhasePreparation phases, MoveGuards guards)
{
    /// <summary>Asked for like a kind of transition, though no template lists it.</summary>
    private const string Restore = "restore";

    public async Task<PrepareTransitionResponse> PrepareAsync(Call call, PrepareTransitionRequest request)
    {
        var catalog = await store.LoadAsync(call);
        var rules = new Moves(catalog);
        var answer = new PrepareTransitionResponse();
        var moves = new List<Move>();
        foreach (var version in request.Objects)
        {
            try
            {
                moves.Add(MoveOf(rules, request, version));
            }
            catch (RefusalException refusal) when (request.AllowRefused)
            {
                answer.Refused[version.Id] = refusal.Found;
            }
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
            await phases.HoldAsync(
                call, answer.Changes[0].Lifecycle.Phase, request.Objects[0].Id,
                [.. request.Objects.Skip(1), .. request.Companions]);
        }

        return answer;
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
}
