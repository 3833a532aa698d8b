namespace Plm.Versioning.Model;

/// <summary>A draft that lacks the changes of some releases, and the versions to merge into it for them.</summary>
internal sealed record DraftLag(Version Draft, List<Version> Sources)
{
    /// <summary>
    /// A view version gets the releases above it through the draft that it was branched from, and so comes after that.
    /// </summary>
    /// <param name="drafts">The drafts of one notice.</param>
    /// <param name="releases">By draft, the released revisions in its own view that it must have.</param>
    /// <param name="lineage">That of both.</param>
    public static List<DraftLag> Find(List<Version> drafts, ILookup<VersionId, Version> releases, Lineage lineage)
    {
        var byId = drafts.ToDictionary(draft => draft.Id);
        var lags = new Dictionary<VersionId, DraftLag>();

        bool Lacks(Version version, Version other) => !lineage.Descends(version.IterationId, other.IterationId);

        Version? UpstreamOf(Version draft) =>
            draft is { IsOneOff: false, UpstreamId: { } id } ? byId.GetValueOrDefault(id) : null;

        IEnumerable<Version> ReleasesAbove(Version draft) =>
            UpstreamOf(draft) is { } upstream ? releases[upstream.Id].Concat(ReleasesAbove(upstream)) : [];

        bool AwaitsCheckIn(Version draft) => draft.CheckedOutBy is not null && lags.ContainsKey(draft.Id);

        foreach (var draft in drafts.OrderBy(draft => draft.Id.Value))
        {
            var lacking = releases[draft.Id].Where(released => Lacks(draft, released)).ToList();
            var sources = lacking.FindAll(one => lacking.TrueForAll(other => other.Id == one.Id || Lacks(other, one)));
            if (UpstreamOf(draft) is { } upstream
                && !AwaitsCheckIn(upstream)
                && ReleasesAbove(draft).Any(released => Lacks(draft, released))
                && (lags.ContainsKey(upstream.Id) || Lacks(draft, upstream)))
            {
                sources.Add(upstream);
            }

            if (sources.Count > 0)
            {
                lags[draft.Id] = new(draft, sources);
            }
        }

        return [.. lags.Values.OrderBy(lag => lag.Draft.Id.Value)];
    }
}
