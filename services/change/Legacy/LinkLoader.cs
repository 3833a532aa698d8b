using System.Globalization;
using Grpc.Core;
using Plm.Change.Editing;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Effectivity.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Legacy;

/// <summary>Loads another system's change links as they are, duplicates included: all of them, or none.</summary>
internal sealed class LinkLoader(VersioningPeer versioning, Peers peers, Limits limits)
{
    public async Task<int> LoadAsync(Session session, LoadLinksRequest request)
    {
        var call = session.Call;
        var name = Optional.Text(request.FileName) ?? "The file";
        var rows = LinkFile.Read(name, request.Content);
        limits.CheckObjects(rows.Count);
        var numbers = rows.SelectMany(row => new[] { row["change"], row["number"] }).Except([""])
            .Select(number => new ObjectRef { Number = number });
        var named = await versioning.GetAsync(
            call, new GetObjectsRequest { Objects = { numbers }, AllRevisions = true, AllowMissing = true });
        var lookup = new VersionLookup(named);
        var links = new List<LoadedLink>();
        var faults = new List<string>();
        var knownRanges = new Dictionary<Common.V1.Effectivity, EffectivityStamp>();
        foreach (var row in rows)
        {
            try
            {
                links.Add(await ReadAsync(call, row, lookup, knownRanges));
            }
            catch (Exception failure) when (
                Failures.Translate(failure)?.StatusCode is StatusCode.InvalidArgument or StatusCode.NotFound)
            {
                faults.Add($"line {row.Line}: {Failures.Describe(failure)}");
            }
        }

        if (faults.Count > 0)
        {
            throw Refuse.File(name, faults);
        }

        await LinkStore.InsertAsync(session, links.ConvertAll(one => one.Link));
        await DraftStore.AddUnmarkedAsync(session, links.Column(one => one.Item.Id));
        foreach (var alike in links.GroupBy(one => (one.Item, one.Link.Kind), one => one.Target))
        {
            await LinkStore.LogAsync(session, "linked", alike.Key.Item, alike.Key.Kind, alike.Distinct());
        }

        return links.Count;
    }

    private static T Choice<T>(LinkRow row, string heading) where T : struct, Enum
    {
        if (row[heading].Length == 0)
        {
            return default;
        }

        return Words.Parse<T>(row[heading]) ?? throw Refuse.Field(heading, Words.Choices<T>(), row[heading]);
    }

    private static DateTimeOffset TimeOf(string text) =>
        DateTimeOffset.TryParseExact(
            text.Replace('T', ' '), ["yyyy-MM-dd", "yyyy-MM-dd HH:mm:ss.FFFFFFFK"], CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal, out var time)
            ? time.ToUniversalTime()
            : throw Refuse.Field("modified", "a time such as 2027-01-31T14:00:00Z", text);

    /// <summary>A cell under a heading of the file's own becomes an attribute.</summary>
    private static LinkDetails DetailsOf(LinkRow row)
    {
        var dispositions = new Dispositions
        {
            OnOrder = Choice<Disposition>(row, "on_order"),
            InProcess = Choice<Disposition>(row, "in_process"),
            Finished = Choice<Disposition>(row, "finished"),
        };
        var details = LinkEditor.DetailsOf(row["description"], dispositions);
        details.TargetState = row["target_state"].ToLowerInvariant();
        var others = row.Cells.Where(cell => cell.Value.Length > 0 && !LinkFile.Known.Contains(cell.Key));
        details.Attributes.Add(others.ToDictionary());
        return details;
    }

    private static Common.V1.Effectivity? EffectivityOf(LinkRow row)
    {
        if (row["effectivity"].Length == 0 && row["context"].Length == 0 && row["ranges"].Length == 0)
        {
            return null;
        }

        return new()
        {
            Kind = Choice<EffectivityKind>(row, "effectivity"),
            Context = row["context"].Length > 0 ? new() { Number = row["context"] } : null,
            Ranges = row["ranges"],
        };
    }

    private async Task<LoadedLink> ReadAsync(
        Call call, LinkRow row, VersionLookup lookup, Dictionary<Common.V1.Effectivity, EffectivityStamp> knownRanges)
    {
        ObjectVersion Find(ObjectRef reference) => lookup.Find(reference) ?? throw Refuse.Missing(reference);

        var item = Find(new() { Number = row["change"] });
        var target = Find(new() { Number = row["number"], Revision = row["revision"] });
        var kind = Choice<ChangeLinkKind>(row, "kind");
        item.RequireMayLink(kind, target);
        var details = DetailsOf(row);
        if (EffectivityOf(row) is { } given)
        {
            if (kind != ChangeLinkKind.Resulting && (kind, item.Kind()) != (ChangeLinkKind.Affected, ItemKind.Variance))
            {
                throw Refuse.Invalid("Only a notice's result, or what a variance affects, has ranges.");
            }

            if (!knownRanges.TryGetValue(given, out var stamp))
            {
                var normalized = await new EffectivityService.EffectivityServiceClient(peers.As(call))
                    .NormalizeAsync(new() { Effectivities = { given } });
                stamp = normalized.Stamps[0];
                knownRanges[given] = stamp;
            }

            details.Planned.Add(stamp);
        }

        DateTimeOffset? modified = row["modified"].Length > 0 ? TimeOf(row["modified"]) : null;
        return new(item, target, new(item.Id, kind, target.Id, target.MasterId, details) { ModifyTime = modified });
    }

    private sealed record LoadedLink(ObjectVersion Item, ObjectVersion Target, ItemLink Link);
}
