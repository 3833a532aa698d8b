using Plm.Versioning.Catalog;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>Makes versions that begin as copies of others, which the caller has locked.</summary>
internal sealed class Revising(AccessGate gate, FirstStamps stamps)
{
    private delegate RevisionPlace Placer(Version version, List<RevisionPlace> siblings, TypeCatalog catalog);

    public Task<List<Version>> ReviseAsync(Session session, Found found) =>
        ReviseAsync(session, found, RevisionLabels.Successor);

    public Task<List<Version>> MakeOneOffsAsync(Session session, Found found) =>
        ReviseAsync(session, found, (version, siblings, _) => RevisionLabels.OneOff(version, siblings));

    /// <summary>The same versions in the same order, with the next revision in place of each frozen one.</summary>
    public async Task<List<Version>> ReviseIfFrozenAsync(Session session, List<Version> versions)
    {
        var successors = new Dictionary<MasterId, Version>();
        foreach (var frozen in versions.Where(one => one.Lifecycle.NeedsRevising).GroupBy(one => one.IsOneOff))
        {
            var all = await VersionStore.LoadAsync(session, frozen.Select(one => one.MasterId));
            var found = new Found([.. frozen], all.ToLookup(one => one.MasterId));
            var areOneOffs = frozen.Key;
            foreach (var next in await (areOneOffs ? MakeOneOffsAsync(session, found) : ReviseAsync(session, found)))
            {
                successors[next.MasterId] = next;
            }
        }

        return versions.ConvertAll(one => successors.GetValueOrDefault(one.MasterId, one));
    }

    /// <summary>Copies each source to a place that follows a settled revision, whose life cycle it continues.</summary>
    public async Task<List<Version>> DraftAsync(
        Session session, List<(Version Source, Version Settled, RevisionPlace Place)> orders)
    {
        var settled = orders.ConvertAll(order => order.Settled);
        orders.ForEach(order => order.Source.RequireAtRest("revise"));
        await gate.RequireAsync(session.Call, Permissions.Revise, settled);
        var ids = await IdSequence.DrawAsync(session, 2 * orders.Count);
        var drafts = orders.ConvertAll(order =>
            CopyOf(order.Source, ids) with { Place = order.Place, Predecessor = order.Settled.Lifecycle });
        var revised = await StoreAsync(session, drafts);
        await VersionStore.TouchAsync(session, settled);
        await stamps.AnnounceAsync(session, revised, "revised");
        return revised;
    }

    /// <summary>
    /// Makes a version of each upstream in a downstream view, with some content. The caller announces them.
    /// </summary>
    public async Task<List<Version>> BranchAsync(
        Session session, ViewName view, List<(Version Upstream, RevisionPlace Place, Content Content)> branches)
    {
        var ids = await IdSequence.DrawAsync(session, 2 * branches.Count);
        var drafts = branches.ConvertAll(branch => CopyOf(branch.Upstream, ids) with
        {
            View = view,
            UpstreamId = branch.Upstream.Id,
            UpstreamIterationId = branch.Upstream.IterationId,
            Place = branch.Place,
            Attributes = branch.Content.Attributes,
        });
        var versions = await StoreAsync(session, drafts);
        await ContentStore.ReplaceAsync(session, versions, branches.ConvertAll(branch => branch.Content));
        return versions;
    }

    /// <summary>Gives a sandbox its own copy of each version.</summary>
    public async Task<List<Version>> CopyAsync(Session session, List<Version> originals, SandboxName sandbox)
    {
        var ids = await IdSequence.DrawAsync(session, 3 * originals.Count);
        var drafts = new List<VersionDraft>();
        foreach (var original in originals)
        {
            var master = original.Master with
            {
                Id = ids.NextMaster(),
                OriginalId = original.MasterId,
                Sandbox = sandbox,
            };
            drafts.Add(CopyOf(original, ids) with
            {
                Master = master,
                OriginalId = original.Id,
                Filing = original.Filing with { InheritsDomain = false },
            });
        }

        await MasterStore.InsertAsync(session, drafts);
        var copies = await StoreAsync(session, drafts);
        await stamps.AnnounceAsync(session, copies, "created");
        return copies;
    }

    private static VersionDraft CopyOf(Version source, IdSequence ids) =>
        VersionDraft.CopyOf(source, ids.NextVersion(), ids.NextIteration());

    private async Task<List<Version>> ReviseAsync(Session session, Found found, Placer placeAfter)
    {
        found.Named.ForEach(version => version.RequireOutsideSandbox("revise"));
        found.Named.ForEach(version => version.RequireAtRest("revise"));
        found.Named.ForEach(version => version.RequireNoDraft("revise"));
        await gate.RequireAsync(session.Call, Permissions.Revise, found.Named);

        var catalog = await TypeStore.LoadAsync(session);
        var ids = await IdSequence.DrawAsync(session, 2 * found.Named.Count);
        var places = found.AllRevisions
            .GroupBy(version => (version.MasterId, version.View), version => version.Place)
            .ToDictionary(siblings => siblings.Key, siblings => siblings.ToList());
        var drafts = new List<VersionDraft>();
        foreach (var version in found.Named)
        {
            var siblings = places[(version.MasterId, version.View)];
            var place = placeAfter(version, siblings, catalog);
            siblings.Add(place);
            drafts.Add(CopyOf(version, ids) with { Place = place, Predecessor = version.Lifecycle });
        }

        var revised = await StoreAsync(session, drafts);

        // A decision that took these for the latest revisions must not commit now.
        await VersionStore.TouchAsync(session, found.Named);
        await stamps.AnnounceAsync(session, revised, "revised");
        return revised;
    }

    private async Task<List<Version>> StoreAsync(Session session, List<VersionDraft> drafts)
    {
        var versions = await stamps.StartAsync(session, drafts);
        await VersionStore.InsertAsync(session, versions);
        await IterationStore.InsertCopiedFirstAsync(session, versions);
        return versions;
    }
}
