using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Effectivity.V1;

namespace Plm.Change.Editing;

/// <summary>Plans new ranges for released revisions, under a notice or a task.</summary>
internal sealed class CorrectionEditor(AccessGate gate, ItemReader items, LinkEditor links, Peers peers)
{
    public async Task<ObjectVersion> CorrectAsync(Session session, CorrectRangesRequest request)
    {
        var call = session.Call;
        var (item, _) = await items.LockOpenAsync(session, request.Change, "add to");
        if (request.Objects.Count == 0)
        {
            throw Refuse.Invalid("Name at least one object.");
        }

        var normalized = await new EffectivityService.EffectivityServiceClient(peers.As(call))
            .NormalizeAsync(new() { Effectivities = { request.Effectivity ?? new() } });
        var planned = normalized.Stamps[0];
        var named = await links.TargetsAsync(call, item, ChangeLinkKind.Correcting, request.Objects);
        if (named.Find(version => !version.Lifecycle.Effective) is { } unreleased)
        {
            throw Refuse.Cannot(
                ErrorReason.WrongState, "correct the ranges of", unreleased, "it is not released",
                "Name a released revision, or add this one to the notice with its ranges.");
        }

        await gate.RequireAsync(call, Permissions.Revise, named);
        foreach (var alike in named.GroupBy(version => CorrectionRules.StampOf(version, planned)))
        {
            var details = LinkEditor.DetailsOf(request.Reason, dispositions: null);
            details.Planned.Add(planned);
            details.Replaced.Add(alike.Key);
            await LinkStore.PutAsync(session, item, ChangeLinkKind.Correcting, [.. alike], details);
        }

        return item;
    }
}
