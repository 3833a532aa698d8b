using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>Works out all that a release would change, with every right. A reader gets it redacted.</summary>
internal sealed class ReleasePreview(Peers peers, ItemDescriber describer, EndItemPreview endItems)
{
    /// <summary>With no reach, the end items are left out.</summary>
    public async Task<PreviewReleaseResponse> BuildAsync(Call call, ReleasePlan plan, Reach? reach, bool withRedline)
    {
        var changes = plan.Changes.Where(ReleasePlan.AltersAnything).ToList();
        await describer.NameContextsAsync(call.Elevated(), [.. changes.SelectMany(change => change.Effectivities)]);

        var preview = new PreviewReleaseResponse();
        List<ReleaseWarning> warnings =
            [.. ReleaseWarnings.Of(plan), .. ContentWarnings.Of(plan), .. await ReservedAsync(call, plan)];
        if (withRedline)
        {
            var versions = plan.AllRevisions.Concat(plan.Items).ToDictionary(version => version.Id);
            preview.Effects.Add(changes.GroupBy(change => plan.AsPlaced(versions[change.VersionId]), EffectOf));
            preview.Differences.Add(await RedlineAsync(call, plan, plan.Results.FindAll(plan.Releases)));
        }

        if (reach is not null)
        {
            var units = await endItems.CompareAsync(call, plan, reach);
            preview.EndItems.Add(units.Effects.Select(compared => compared.Effect));
            preview.Views.Add(reach.DownstreamViews(plan));
            preview.Incomplete = units.CutShort is not null;
            warnings.AddRange(UnitWarnings.Of(plan, reach, units));
        }

        preview.NamedWarnings.Add(WarningNames.InOrder(warnings));
        return preview;
    }

    /// <summary>How each result differs from the revision that it follows, in all that a signature covers.</summary>
    public async Task<IEnumerable<Difference>> RedlineAsync(Call call, ReleasePlan plan, List<ObjectVersion> results)
    {
        if (results.Count == 0)
        {
            return [];
        }

        var pairs = results.Select(
            result => new VersionPair { BeforeId = plan.PredecessorOf(result)?.Id ?? 0, AfterId = result.Id });
        var redline = await new StructureService.StructureServiceClient(peers.AsSystem(call))
            .DiffVersionsAsync(new() { Pairs = { pairs }, Contents = true });
        return redline.Differences;
    }

    private static Effect EffectOf(ObjectVersion version, IEnumerable<StampChange> changes) => new()
    {
        VersionId = version.Id,
        Number = version.Number,
        Revision = version.Revision,
        State = changes.FirstOrDefault(change => change.Lifecycle is not null)?.Lifecycle.State ?? "",
        Effectivities = { changes.SelectMany(change => change.Effectivities) },
    };

    /// <summary>On the direct routes the commit itself refuses, so only a review needs the warning.</summary>
    private async Task<IEnumerable<ReleaseWarning>> ReservedAsync(Call call, ReleasePlan plan)
    {
        if (plan.Results.Count == 0 || plan.Lead is null)
        {
            return [];
        }

        var request = new ListReservationsRequest
        {
            Objects = { plan.Results.Select(one => ObjectRef.ToVersion(one.Id)) },
        };
        var client = new ReservationService.ReservationServiceClient(peers.AsSystem(call));
        return
            from held in await Pages.CollectAsync(request, client.ListReservationsAsync, page => page.Reservations)
            where held is { Enforced: true, WorkflowOverride: false }
            let text = $"{held.Holder} has reserved {held.Object.Describe()}, so the release would wait as an incident."
            select WarningNames.Warning(
                WarningNames.Reserved, text, plan.Results.Where(one => one.Number == held.Object.Number));
    }
}
