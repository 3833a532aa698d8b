using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Platform.Text;

namespace Plm.Change.Editing;

/// <summary>Adds and removes the links of an open item. Results have an editor of their own.</summary>
internal sealed class LinkEditor(
    VersioningPeer versioning, ItemReader items, VarianceEditor variances, DraftPeer drafts)
{
    public static LinkDetails DetailsOf(string description, Dispositions? dispositions)
    {
        if (dispositions is not null
            && !Array.TrueForAll([dispositions.OnOrder, dispositions.InProcess, dispositions.Finished], Enum.IsDefined))
        {
            throw Refuse.Field("a disposition", "one that exists", $"{dispositions}");
        }

        var saysAnything = dispositions?.CalculateSize() > 0;
        return new()
        {
            Description = Names.Prose("the description", description),
            Dispositions = saysAnything ? dispositions : null,
        };
    }

    /// <summary>The named versions. Refuses one to which the item cannot have such a link.</summary>
    public async Task<List<ObjectVersion>> TargetsAsync(
        Call call, ObjectVersion item, ChangeLinkKind kind, IList<ObjectRef> references)
    {
        if (references.Count == 0)
        {
            return [];
        }

        var targets = await versioning.GetCurrentAsync(call, new() { Objects = { references } });
        targets.ForEach(target => item.RequireMayLink(kind, target));
        return targets;
    }

    public async Task<ObjectVersion> AddAsync(Session session, AddLinksRequest request)
    {
        var (item, _) = await items.LockOpenAsync(session, request.Change, "add to");
        if (request.Kind is not (ChangeLinkKind.Affected or ChangeLinkKind.Hanging or ChangeLinkKind.Addresses)
            || request.Objects.Count == 0)
        {
            throw Refuse.Invalid("Name one or more objects, and the kind affected, hanging or addresses.");
        }

        var targets = await TargetsAsync(session.Call, item, request.Kind, request.Objects);
        var details = DetailsOf(request.Description, request.Dispositions);
        if (VarianceEditor.IsAskedFor(item, request))
        {
            await variances.AffectAsync(session, item, request, targets, details);
            return item;
        }

        await LinkStore.PutAsync(session, item, request.Kind, targets, details);
        if (request.Kind == ChangeLinkKind.Addresses)
        {
            await TakeOverAffectedAsync(session, item, targets);
        }

        return item;
    }

    /// <summary>Makes an item affect what the items that it addresses do, as far as the caller may read.</summary>
    public async Task TakeOverAffectedAsync(Session session, ObjectVersion item, List<ObjectVersion> addressed)
    {
        var links = await LinkStore.OfItemsAsync(session, addressed.Column(one => one.Id), ChangeLinkKind.Affected);
        var affected = await versioning.FindAsync(session.Call, links.Select(link => link.VersionId));
        await LinkStore.PutAsync(session, item, ChangeLinkKind.Affected, affected, new());
    }

    /// <summary>A reference with no revision takes off every revision of its object that the item links.</summary>
    public async Task<ObjectVersion> RemoveAsync(Session session, RemoveLinksRequest request)
    {
        bool IsOfTheKind(ItemLink link) =>
            link.Kind != ChangeLinkKind.Task
            && (request.Kind == ChangeLinkKind.Unspecified || link.Kind == request.Kind);

        var (item, lead) = await items.LockOpenAsync(session, request.Change, "take anything off");
        var named = await versioning.GetAsync(session.Call, request.Objects);
        var candidates = (await LinkStore.OfItemToMastersAsync(session, item.Id, named.Column(one => one.MasterId)))
            .FindAll(IsOfTheKind);
        var readable = (await versioning.FindAsync(session.Call, candidates.Select(link => link.VersionId)))
            .ToDictionary(version => version.Id);
        var lookup = new VersionLookup(readable.Values);
        var meantIds = request.Objects.SelectMany(lookup.Fitting).Select(one => one.Id).ToHashSet();
        var links = candidates.FindAll(link => meantIds.Contains(link.VersionId));
        if (named.ExceptBy(links.Select(link => link.MasterId), one => one.MasterId).FirstOrDefault() is { } unlinked)
        {
            throw new RefusalException(
                ErrorReason.NotFound, $"{item.Number} has no such link of its own to {unlinked.Number}.");
        }

        await LinkStore.DeleteAsync(session, links);
        var leaving = links.Where(link => link.Kind == ChangeLinkKind.Resulting).Column(link => link.VersionId);
        await drafts.EndAsync(session.Call, lead.Id, leaving, keep: !request.SetAside);
        foreach (var alike in links.GroupBy(link => link.Kind, link => readable[link.VersionId]))
        {
            await LinkStore.LogAsync(session, "unlinked", item, alike.Key, alike);
        }

        return item;
    }
}
