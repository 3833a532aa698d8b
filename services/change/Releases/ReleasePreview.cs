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
        List<ReleaseWarning> warnings = [.. ReleaseWarnings.Of(plan), .. ContentWarnings.Of(plan)];
        if (withRedline)
        {
            var versions = plan.AllRevisions.Concat(plan.Items).ToDictionary(version => version.Id);
            preview.Effects.Add(changes.GroupBy(change => plan.AsPlaced(versions[change.VersionId]), EffectOf));
            preview.Differences.Add(await RedlineAsync(call, plan, plan.Results.FindAll(plan.ApprovesContentOf)));
        }

        if (reach is not null)
        {
            var units = await endItems.CompareAsync(call, plan, reach);
            preview.EndItems.Add(units.Effects.Select(compared => compared.Effect));
            preview.Views.Add(reach.DownstreamViews(plan));
            preview.Incomplete = units.CutShort is not null;
            warnings.AddRange(UnitWarnings.Of(plan, reach, units));
        }

        preview.NamedWarnings.Add(WarningMessages.InOrder(warnings));
        return preview;
    }

    /// <summary>
    /// How each result differs from the revision that it follows, in all that a signature covers. The first in a view
    /// follows its upstream.
    /// </summary>
    public async Task<IEnumerable<Difference>> RedlineAsync(Call call, ReleasePlan plan, List<ObjectVersion> results)
    {
        if (results.Count == 0)
        {
            return [];
        }

        var pairs = results.Select(result => new VersionPair
        {
            BeforeId = plan.PredecessorOf(result)?.Id ?? result.UpstreamId,
            AfterId = result.Id,
        });
        var relabeling = plan.StateChanges.Where(change => plan.Placed.ContainsKey(change.VersionId));
        var redline = await new StructureService.StructureServiceClient(peers.AsSystem(call))
            .DiffVersionsAsync(new() { Pairs = { pairs }, Contents = true, Assumed = { relabeling } });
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
}
