using Grpc.Core;
using Plm.Hooks.V1;
using Plm.Lifecycle.Templates;

namespace Plm.Lifecycle.Phases;

/// <summary>Gives each new object and revision its first stamp, from inside versioning's transaction.</summary>
internal sealed class FirstStampGuard(TemplateCatalog templates) : GuardService.GuardServiceBase
{
    public override Task<GuardResponse> Guard(GuardRequest request, ServerCallContext context)
    {
        var phase = PhasePreparation.NewPhase();
        var answer = new GuardResponse();
        foreach (var guarded in request.Objects)
        {
            var template = templates.For(guarded.TypePath);
            var first = guarded.Predecessor is { } predecessor
                ? template.Find(predecessor.State)?.Targets("revise").Select(template.Find).FirstOrDefault()
                : template.States[0];
            if (first is null)
            {
                var veto = $"{guarded.Subject.Number} cannot be revised while it is {guarded.Predecessor!.State}.";
                return Task.FromResult(new GuardResponse { Veto = veto });
            }

            answer.FirstStamps.Add(template.Stamp(first, phase, before: null));
        }

        return Task.FromResult(answer);
    }
}
