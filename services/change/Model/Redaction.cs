using Google.Protobuf.Collections;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Model;

/// <summary>
/// Hides from one reader what they may not read of a preview, which is worked out with every right. What is hidden
/// always leaves a mark, so that nobody takes it that nothing differs.
/// </summary>
/// <param name="versions">The versions that the reader may read.</param>
/// <param name="masters">The objects of which the reader may read some version.</param>
/// <param name="baselines">The names of the baselines that the reader may read.</param>
internal sealed class Redaction(IReadOnlySet<long> versions, IReadOnlySet<long> masters, IReadOnlySet<string> baselines)
{
    private bool _hasHidden;

    public static IEnumerable<long> VersionsIn(PreviewReleaseResponse whole) =>
    [
        .. whole.Effects.Select(effect => effect.VersionId),
        .. whole.BaselineEffects.Select(effect => effect.VersionId).Where(id => id != 0),
        .. whole.ObjectEffects.SelectMany(VersionsIn),
        .. DifferencesIn(whole).SelectMany(difference => difference.VersionIds),
        .. whole.NamedWarnings.SelectMany(warning => warning.VersionIds),
    ];

    public static IEnumerable<long> MastersIn(PreviewReleaseResponse whole) =>
    [
        .. whole.Effects.SelectMany(effect => effect.Effectivities).Select(one => one.ContextId).Where(id => id != 0),
        .. whole.EndItems.Select(effect => effect.EndItemId),
        .. DifferencesIn(whole).SelectMany(difference => difference.MasterIds),
        .. whole.NamedWarnings.SelectMany(warning => warning.MasterIds),
    ];

    public PreviewReleaseResponse Apply(PreviewReleaseResponse whole)
    {
        var warnings = whole.NamedWarnings.Select(Show).Distinct().ToList();
        var endItems = whole.EndItems.Where(effect => Admits([], [effect.EndItemId])).ToList();
        var shown = new PreviewReleaseResponse
        {
            Effects = { whole.Effects.Where(effect => Admits([effect.VersionId], [])).Select(Show) },
            Differences = { Show(whole.Differences) },
            EndItems = { endItems.Select(effect => Show(effect, endItems)) },
            Views = { whole.Views },
            BaselineEffects = { whole.BaselineEffects.Where(Admits) },
            ObjectEffects = { whole.ObjectEffects.Where(effect => Admits(VersionsIn(effect), [])) },
            NamedWarnings = { warnings },
            Warnings = { warnings.Select(warning => warning.Text) },
            Released = whole.Released,
            Digest = whole.Digest,
            VersionId = whole.VersionId,
        };
        shown.Restricted = _hasHidden;
        shown.Incomplete = whole.Incomplete || _hasHidden;
        return shown;
    }

    private static IEnumerable<long> VersionsIn(ObjectEffect effect) =>
        effect.VersionId == 0 ? [effect.ImpactedId] : [effect.ImpactedId, effect.VersionId];

    private static IEnumerable<Difference> DifferencesIn(PreviewReleaseResponse whole) =>
        whole.Differences.Concat(whole.EndItems.SelectMany(effect => effect.Differences));

    /// <summary>"The serial of TOP" comes with no id, so it may name only an end item that is shown anyway.</summary>
    private static string ShowUnsaid(string text, List<EndItemEffect> endItems) =>
        text.Split(" of ", count: 2) is [_, var number] && !endItems.Exists(effect => effect.EndItem == number)
            ? "the units of another end item"
            : text;

    private bool Admits(IEnumerable<long> versionIds, IEnumerable<long> masterIds)
    {
        var mayRead = versionIds.All(versions.Contains) && masterIds.All(masters.Contains);
        _hasHidden |= !mayRead;
        return mayRead;
    }

    private bool Admits(BaselineEffect effect)
    {
        var mayRead = baselines.Contains(effect.Baseline);
        _hasHidden |= !mayRead;

        // A baseline that is skipped has one effect, which names no version.
        return mayRead && (effect.VersionId == 0 || Admits([effect.VersionId], []));
    }

    private Effect Show(Effect effect)
    {
        var shown = effect.Clone();
        foreach (var stamp in shown.Effectivities.Where(stamp => !masters.Contains(stamp.ContextId)))
        {
            stamp.Context = "";
        }

        return shown;
    }

    private EndItemEffect Show(EndItemEffect effect, List<EndItemEffect> endItems)
    {
        var shown = effect.Clone();
        shown.Differences.Clear();
        shown.Differences.Add(Show(effect.Differences));
        foreach (var difference in shown.Differences)
        {
            var unsaid = difference.DependsOn.Select(text => ShowUnsaid(text, endItems)).Distinct().ToList();
            difference.DependsOn.Clear();
            difference.DependsOn.Add(unsaid);
        }

        return shown;
    }

    /// <summary>One row stands for all that is hidden, so that not even its amount shows.</summary>
    private List<Difference> Show(RepeatedField<Difference> differences)
    {
        var shown = differences.Where(one => Admits(one.VersionIds, one.MasterIds))
            .Select(one => one.WithoutIds())
            .ToList();
        if (shown.Count < differences.Count)
        {
            shown.Add(new() { Kind = DifferenceKind.Restricted, After = "something that you may not read differs" });
        }

        return shown;
    }

    private ReleaseWarning Show(ReleaseWarning warning) => new()
    {
        Name = warning.Name,
        Text = Admits(warning.VersionIds, warning.MasterIds)
            ? warning.Text
            : $"The warning {warning.Name} applies to something that you may not read.",
    };
}
