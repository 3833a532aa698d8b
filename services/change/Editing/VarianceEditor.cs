using System.Globalization;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Effectivity.V1;

namespace Plm.Change.Editing;

/// <summary>Says for which units, until when and with which stand-in a variance affects some objects.</summary>
internal sealed class VarianceEditor(VersioningPeer versioning, Peers peers)
{
    public static bool IsAskedFor(AddLinksRequest request) =>
        request.Effectivity is not null || request.ExpiryDate.Length > 0 || request.StandIn is not null;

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

        var call = session.Call;
        details.ExpiryDate = ExpiryIn(request.ExpiryDate.Trim());
        details.StandInId = request.StandIn is null ? 0 : (await StandInAsync(call, request.StandIn, named)).MasterId;
        if (request.Effectivity is not null)
        {
            var normalized = await new EffectivityService.EffectivityServiceClient(peers.As(call))
                .NormalizeAsync(new() { Effectivities = { request.Effectivity } });
            details.Planned.Add(normalized.Stamps);
        }

        var meant = await MeantAsync(session, item, request.Objects, named, details.Planned.FirstOrDefault());
        await LinkStore.PutAsync(session, item, ChangeLinkKind.Affected, meant, details);
    }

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

    /// <summary>
    /// A number alone stands for the revisions that the variance already affects, and those that the units have. The
    /// latest may be in none of the units, where the variance would never show.
    /// </summary>
    private async Task<List<ObjectVersion>> MeantAsync(
        Session session, ObjectVersion item, IList<ObjectRef> references, List<ObjectVersion> named,
        EffectivityStamp? units)
    {
        var masterIds = named.Column(one => one.MasterId);
        var revisions = (await versioning.RevisionsAsync(session.Call, masterIds)).ToLookup(one => one.MasterId);
        var linkedIds = (await LinkStore.OfItemToMastersAsync(session, item.Id, masterIds))
            .Select(link => link.VersionId)
            .ToHashSet();
        var lookup = new VersionLookup(named);
        var meant = new List<ObjectVersion>();
        foreach (var reference in references)
        {
            var version = lookup.Find(reference)!;
            var siblings = revisions[version.MasterId].Where(one => one.View == version.View).ToList();
            var inUnits = units is null ? [] : VarianceRules.RevisionsIn(units, siblings);
            var found = inUnits.Union(siblings.Where(one => linkedIds.Contains(one.Id))).ToList();
            if (reference.Id != 0 || reference.Revision.Trim().Length > 0 || found.Count == 0)
            {
                RequireInUnits(version, units);
                found = [version];
            }

            meant.AddRange(found);
        }

        return [.. meant.DistinctBy(one => one.Id)];
    }
}
