using System.Globalization;
using Grpc.Core;
using Plm.Change.Items;
using Plm.Change.Links;
using Plm.Change.V1;
using Plm.Effectivity.V1;
using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Change.Legacy;

/// <summary>Loads another system's change links as they are, duplicates included: all of them, or none.</summary>
internal sealed class LinkLoader(VersioningPeer versioning, Peers peers, Limits limits)
{
    public async Task<int> LoadAsync(Session session, LoadLinksRequest request)
    {
        var (call, name) = (session.Call, request.FileName.Length > 0 ? request.FileName : "The file");
        var rows = LinkFile.Read(name, request.Content);
        limits.CheckObjects(rows.Count);
        var numbers = rows.SelectMany(row => new[] { row["change"], row["number"] }).Except([""])
            .Select(number => new ObjectRef { Number = number });
        var index = new VersionLookup(
            await versioning.GetAsync(
                call, new GetObjectsRequest { Objects = { numbers }, AllRevisions = true, AllowMissing = true }));
        var links = new List<(ObjectVersion Item, ObjectVersion Target, ItemLink Link)>();
        var faults = new List<string>();
        var ranges = new Dictionary<Common.V1.Effectivity, EffectivityStamp>();
        foreach (var row in rows)
        {
            try
            {
                links.Add(await ReadAsync(call, row, index, ranges));
            }
            catch (Exception failure) when (
                Failures.Translate(failure)?.StatusCode is StatusCode.InvalidArgument or StatusCode.NotFound)
            {
                faults.Add($"line {row.Line}: {Failures.Describe(failure)}");
            }
        }

        await LinkStore.InsertAsync(
            session, faults.Count == 0 ? links.ConvertAll(one => one.Link) : throw Refuse.File(name, faults));
        foreach (var alike in links.GroupBy(one => (one.Item, one.Link.Kind), one => one.Target))
        {
            await LinkStore.LogAsync(session, "linked", alike.Key.Item, alike.Key.Kind, alike.Distinct());
        }

        return links.Count;
    }

    private static T Choice<T>(LinkRow row, string heading) where T : struct, Enum =>
        row[heading].Length == 0
            ? default
            : Words.Parse<T>(row[heading]) ?? throw Refuse.Field(heading, Words.Choices<T>(), row[heading]);

    private async Task<(ObjectVersion, ObjectVersion, ItemLink)> ReadAsync(
        Call call, LinkRow row, VersionLookup index, Dictionary<Common.V1.Effectivity, EffectivityStamp> ranges)
    {
        ObjectVersion Find(ObjectRef reference) => index.Find(reference) ?? throw Refuse.Missing(reference);

        var item = Find(new() { Number = row["change"] });
        var target = Find(new() { Number = row["number"], Revision = row["revision"] });
        var kind = Choice<ChangeLinkKind>(row, "kind");
        item.RequireMayLink(kind, target);
        var stock = new Dispositions
        {
            OnOrder = Choice<Disposition>(row, "on_order"),
            InProcess = Choice<Disposition>(row, "in_process"),
            Finished = Choice<Disposition>(row, "finished"),
        };
        var details = new LinkDetails
        {
            Description = Names.Prose("the description", row["description"]),
            Dispositions = stock.CalculateSize() > 0 ? stock : null,
            TargetState = row["target_state"].ToLowerInvariant(),
            Attributes =
            {
                row.Cells.Where(cell => cell.Value.Length > 0).ExceptBy(LinkFile.Known, cell => cell.Key)
                    .ToDictionary(),
            },
        };
        if ((row["effectivity"] + row["context"] + row["ranges"]).Length > 0)
        {
            var given = new Common.V1.Effectivity
            {
                Kind = Choice<EffectivityKind>(row, "effectivity"),
                Context = row["context"].Length > 0 ? new() { Number = row["context"] } : null,
                Ranges = row["ranges"],
            };
            if (!ranges.TryGetValue(given, out var stamp))
            {
                var normalized = await new EffectivityService.EffectivityServiceClient(peers.As(call))
                    .NormalizeAsync(new() { Effectivities = { given } });
                ranges[given] = stamp = normalized.Stamps[0];
            }

            details.Planned.Add(stamp);
        }

        DateTimeOffset? modified = row["modified"].Length > 0 ? TimeOf(row["modified"]) : null;
        return (item, target, new(item.Id, kind, target.Id, target.MasterId, details) { ModifyTime = modified });
    }

    private static DateTimeOffset TimeOf(string text) =>
        DateTimeOffset.TryParseExact(
            text.Replace('T', ' '), ["yyyy-MM-dd", "yyyy-MM-dd HH:mm:ss.FFFFFFFK"], CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal, out var time)
            ? time.ToUniversalTime()
            : throw Refuse.Field("modified", "a time such as 2027-01-31T14:00:00Z", text);
}
