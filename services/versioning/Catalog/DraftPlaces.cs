namespace Plm.Versioning.Catalog;

/// <summary>
/// Moves drafts into and out of the main series of one object, so that its labels follow the order of release.
/// </summary>
/// <param name="revisions">All versions of the object.</param>
/// <param name="catalog">The types and series.</param>
internal sealed class DraftPlaces(IEnumerable<Version> revisions, TypeCatalog catalog)
{
    private readonly Dictionary<VersionId, Version> _versions = revisions.ToDictionary(version => version.Id);
    private readonly HashSet<VersionId> _changed = [];

    /// <summary>The versions that have been moved, as they now are.</summary>
    public List<Version> Changed => [.. _changed.Select(id => _versions[id])];

    /// <summary>All versions as they now are, the latest last.</summary>
    public IEnumerable<Version> All => _versions.Values.OrderBy(version => version.Rank);

    /// <summary>The next place after a settled revision if that is free, and otherwise one beside the series.</summary>
    public RevisionPlace ForNewDraft(Version settled, PartNumber notice)
    {
        var next = After(settled);
        return LaterThan(settled).Count == 0 ? next : Beside(settled, next, notice);
    }

    /// <summary>Gives a draft the next place after the settled revisions. Those that are in work move on.</summary>
    public void Release(Version draft)
    {
        if (!draft.IsBesideSeries || DraftRules.LastSettled(draft, Others(draft)) is not { } settled)
        {
            return;
        }

        var later = LaterThan(settled);
        var previous = Put(draft.At(After(settled)));
        foreach (var version in later)
        {
            var keepsLabel = !UpTo(previous, except: version).Exists(place => place.Label == version.Revision);
            var place = keepsLabel
                ? version.Place with { Order = previous.RevisionOrder + 1 }
                : RevisionLabels.Successor(previous, UpTo(previous, except: version), catalog);
            previous = Put(version.At(place));
        }
    }

    /// <summary>Leaves a draft in work as nobody's. One beside the series enters it, if there is room.</summary>
    public void Keep(Version draft)
    {
        var freed = _versions[draft.Id] with { NoticeId = null };
        var settled = freed.IsBesideSeries ? DraftRules.LastSettled(freed, All) : null;
        Put(settled is not null && LaterThan(settled).Count == 0 ? freed.At(After(settled)) : freed);
    }

    /// <summary>Frees a draft's label. A new object's only revision stays in work, or it would have none.</summary>
    public void SetAside(Version draft, PartNumber notice)
    {
        var version = _versions[draft.Id];
        var isOnlyInView = !Others(version).Any(other => other.View == version.View && other.RevisionOrder > 0);
        if (isOnlyInView && !version.IsViewVersion)
        {
            Keep(version);
            return;
        }

        var place = version.IsBesideSeries ? version.Place : Beside(version, version.Place, notice);
        Put(version.At(place) with { IsSetAside = true });
    }

    /// <summary>Takes an open draft out of the series, so that another version can follow the one before it.</summary>
    public void PutBeside(Version draft, PartNumber notice) => Put(draft.At(Beside(draft, draft.Place, notice)));

    private IEnumerable<Version> Others(Version version) => All.Where(other => other.Id != version.Id);

    private List<Version> LaterThan(Version version) => [.. All.Where(version.Precedes)];

    private RevisionPlace After(Version settled) => RevisionLabels.Successor(settled, UpTo(settled), catalog);

    private List<RevisionPlace> UpTo(Version last, Version? except = null) =>
    [
        .. from version in All
           where version.View == last.View && version.RevisionOrder <= last.RevisionOrder && version.Id != except?.Id
           select version.Place,
    ];

    /// <summary>As in B@CN-0002, or B@CN-0002@2 when that notice has given up such a draft before.</summary>
    private RevisionPlace Beside(Version sibling, RevisionPlace wanted, PartNumber notice)
    {
        var siblings = All.Where(version => version.View == sibling.View).ToList();
        var label = Enumerable.Range(1, int.MaxValue)
            .Select(count => count == 1 ? $"{wanted.Label}@{notice}" : $"{wanted.Label}@{notice}@{count}")
            .First(text => !siblings.Exists(version => NameKey.Same(version.Revision.Text, text)));
        return wanted with { Label = new(label), Order = Math.Min(0, siblings.Min(one => one.RevisionOrder)) - 1 };
    }

    /// <summary>The unreleased view versions that were branched from it follow its label: B.A becomes C.A.</summary>
    private Version Put(Version version)
    {
        var former = _versions[version.Id].Revision.Text;
        _versions[version.Id] = version;
        _changed.Add(version.Id);
        var branches = All.Where(other => other.UpstreamId == version.Id)
            .Where(other => other is { IsSetAside: false, Lifecycle.NeedsRevising: false })
            .Where(other => other.Revision.Text.StartsWith($"{former}.", StringComparison.Ordinal))
            .ToList();
        foreach (var branch in former == version.Revision.Text ? [] : branches)
        {
            Put(branch with { Revision = new(version.Revision.Text + branch.Revision.Text[former.Length..]) });
        }

        return version;
    }
}
