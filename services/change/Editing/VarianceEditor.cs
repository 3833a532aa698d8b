using System.Globalization;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Effectivity.V1;

namespace Plm.Change.Editing;

/// <summary>Says for which units, until when and with which stand-in a variance affects some objects.</summary>
internal sealed class VarianceEditor(VersioningPeer versioning, Peers peers)
{
    public static bool IsAskedFor(ObjectVersion item, AddLinksRequest request) =>
        (item.Kind() == ItemKind.Variance && request.Kind == ChangeLinkKind.Affected)
        || request.Effectivity is not null || request.ExpiryDate.Length > 0 || request.StandIn is not null
        || request.ClearExpiry || request.ClearStandIn;

    /// <summary>Links the named versions, or the revisions that they stand for, with the request's bounds.</summary>
    public async Task AffectAsync(
        Session session, ObjectVersion item, AddLinksRequest request, List<ObjectVersion> named, LinkDetails details)
    {
        if (item.Kind() != ItemKind.Variance || request.Kind != ChangeLinkKind.Affected)
        {
            throw Refuse.Invalid(
                "Only a deviation or waiver gives units, an expiry or a stand-in to what it affects. "
                + "A notice plans units for its results.");
        }

        if (request is { ClearExpiry: true, ExpiryDate.Length: > 0 } or { ClearStandIn: true, StandIn: not null })
        {
            throw Refuse.Invalid("Either give an expiry or a stand-in, or drop it.");
        }

        var call = session.Call;
        details.ExpiryDate = ExpiryIn(request.ExpiryDate.Trim());
        details.StandInId = request.StandIn is null ? 0 : (await StandInAsync(call, request.StandIn, named)).MasterId;
        if (request.Effectivity is not null)
        {
            var normalized = await new EffectivityService.EffectivityServiceClient(peers.As(call))
                .NormalizeAsync(new() { Effectivities = { request.Effectivity } });
            details.Planned.Add(normalized.Stamps);
        }

        var edit = await PlanAsync(session, item, request, named, details);
        await LinkStore.UpdateAsync(session, edit.Links.FindAll(link => link.Id != 0));
        await LinkStore.InsertAsync(session, edit.Links.FindAll(link => link.Id == 0));
        await LinkStore.LogAsync(session, "linked", item, ChangeLinkKind.Affected, edit.Linked);
        if (edit.Unlinked.Count > 0)
        {
            await LinkStore.DeleteAsync(session, edit.DroppedLinks);
            await LinkStore.LogAsync(session, "unlinked", item, ChangeLinkKind.Affected, edit.Unlinked);
        }
    }

    private static LinkDetails Cleared(LinkDetails details, AddLinksRequest request) => new(details)
    {
        ExpiryDate = request.ClearExpiry ? "" : details.ExpiryDate,
        StandInId = request.ClearStandIn ? 0 : details.StandInId,
    };

    private static string ExpiryIn(string text)
    {
        var isDay = DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, default, out _);
        return isDay || text.Length == 0 ? text : throw Refuse.Field("the expiry", "a day such as 2027-01-31", text);
    }

    private static void RequireInUnits(ObjectVersion revision, EffectivityStamp? units)
    {
        if (units is not null && VarianceRules.RangesThatMiss(revision, units) is { } own)
        {
            throw Refuse.Cannot(
                ErrorReason.WrongState, $"cover {units.Describe()} with", revision,
                $"it is effective for {own.Describe()}", "Name the revision that those units have, or no revision.");
        }
    }

    /// <summary>A document gets its units from the parts that it describes, so no range picks its revision.</summary>
    private static void RequireOneRelease(ObjectVersion document, List<ObjectVersion> revisions)
    {
        var released = revisions.Where(one => one.Lifecycle.Effective).Select(one => one.Revision).ToList();
        if (released.Count > 1)
        {
            throw Refuse.Invalid(
                $"{document.Number} has several released revisions: {string.Join(", ", released)}. "
                + "Name the one that describes those units.");
        }
    }

    private async Task<ObjectVersion> StandInAsync(Call call, ObjectRef reference, List<ObjectVersion> affected)
    {
        var standIn = (await versioning.GetCurrentAsync(call, new() { Objects = { reference } }))[0];
        if (standIn.TypePath[0] != "part" || standIn.Sandbox.Length > 0)
        {
            throw Refuse.Invalid($"{standIn.Number} is a {standIn.Type}. A stand-in is a part outside any sandbox.");
        }

        if (affected.Exists(one => one.MasterId == standIn.MasterId))
        {
            throw Refuse.Invalid($"{standIn.Number} cannot stand in for itself.");
        }

        return standIn;
    }

    private async Task<Edit> PlanAsync(
        Session session, ObjectVersion item, AddLinksRequest request, List<ObjectVersion> named, LinkDetails given)
    {
        var masterIds = named.Column(one => one.MasterId);
        var revisions = (await versioning.RevisionsAsync(session.Call, masterIds)).ToLookup(one => one.MasterId);
        var known = (await LinkStore.OfItemToMastersAsync(session, item.Id, masterIds))
            .Where(link => link.Kind == ChangeLinkKind.Affected)
            .ToLookup(link => link.VersionId);
        var lookup = new VersionLookup(named);
        var linked = new Dictionary<long, (ObjectVersion Version, LinkDetails Details)>();
        var leftBehind = new List<ObjectVersion>();
        foreach (var reference in request.Objects)
        {
            var version = lookup.Find(reference)!;
            var siblings = revisions[version.MasterId].Where(one => one.View == version.View).ToList();
            var scope = new VarianceScope(siblings, [.. siblings.SelectMany(one => known[one.Id])], given);
            if (request.Seen is not null && scope.WasOvertaken(item, request))
            {
                throw Refuse.Cannot(
                    ErrorReason.Stale, "set the scope of", version.Number, "someone has changed it since you read it",
                    "Look at it again, and then repeat your edit.");
            }

            var meant = scope.Meant();
            var isNamed = reference.Id != 0 || reference.Revision.Trim().Length > 0 || meant.Count == 0;
            if (isNamed)
            {
                RequireInUnits(version, given.Planned.FirstOrDefault());
            }
            else if (!version.IsPart() && given.Planned.Count > 0)
            {
                RequireOneRelease(version, siblings);
            }

            var left = isNamed ? [] : scope.LeftBehind();
            leftBehind.AddRange(left);
            foreach (var one in isNamed ? [version] : meant.Except(left))
            {
                linked[one.Id] = (one, Cleared(scope.DetailsOf(one, isNamed), request));
            }
        }

        var links =
            from one in linked.Values
            from id in known[one.Version.Id].Select(link => link.Id).DefaultIfEmpty()
            select new ItemLink(item.Id, request.Kind, one.Version.Id, one.Version.MasterId, one.Details) { Id = id };
        var unlinked = leftBehind.ExceptBy(linked.Keys, one => one.Id).ToList();
        return new(
            [.. linked.Values.Select(one => one.Version)], [.. links], unlinked,
            [.. unlinked.SelectMany(one => known[one.Id])]);
    }

    /// <summary>Of the links, the new ones have no id yet.</summary>
    private sealed record Edit(
        List<ObjectVersion> Linked, List<ItemLink> Links, List<ObjectVersion> Unlinked, List<ItemLink> DroppedLinks);
}
