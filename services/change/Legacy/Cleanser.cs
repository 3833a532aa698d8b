using System.Text.Json;
using Plm.Change.Configuration;
using Plm.Change.Links;
using Plm.Change.V1;
using Plm.Platform.Events;
using Plm.Platform.Hooks;

namespace Plm.Change.Legacy;

/// <summary>Finds links of one kind between the same two objects, and keeps one where it is clear which.</summary>
internal sealed class Cleanser(Delegates delegates, VersioningPeer versioning)
{
    public async Task<List<Duplicates>> CleanseAsync(Session session, bool delete)
    {
        var links = await LinkStore.FindAsync(session, $"""
            (item_id, kind, version_id) IN (
              SELECT item_id, kind, version_id FROM links GROUP BY 1, 2, 3 HAVING count(*) > 1)
            """);
        var objects = (await versioning.FindAsync(
            session.Call.Elevated(),
            links.SelectMany(link => new[] { link.ItemId, link.VersionId }))).ToDictionary(one => one.Id);
        var groups = links.Where(link => objects.ContainsKey(link.ItemId) && objects.ContainsKey(link.VersionId))
            .GroupBy(link => (link.ItemId, link.Kind, link.VersionId)).Select(same => same.ToList()).ToList();
        var found = groups.ConvertAll(same => new Duplicates
        {
            Change = objects[same[0].ItemId].Number,
            Kind = same[0].Kind,
            ObjectNumber = objects[same[0].VersionId].Label,
            LinkIds = { same.Select(link => link.Id) },
            Identical = AreIdentical(same),
            KeptId = AreIdentical(same) ? ItemLink.Preferred(same).Id : 0,
        });
        await AskAsync(session, groups, found);
        var doomed = groups.Zip(found).Where(pair => delete && pair.Second.KeptId != 0)
            .SelectMany(pair => pair.First.Where(link => link.Id != pair.Second.KeptId)).ToList();
        await LinkStore.DeleteAsync(session, doomed);
        await session.LogAsync(
            "duplicate-deleted",
            doomed.Select(
                link => new Subject(objects[link.VersionId].ToSubject())
                {
                    Details = { ["change"] = objects[link.ItemId].Number, ["link"] = $"{link.Id}" },
                }));
        return found;
    }

    /// <summary>One of them may plan effectivity that the others lack. Two different plans are a difference.</summary>
    private static bool AreIdentical(List<ItemLink> same)
    {
        var bare = same.ConvertAll(link => link.Details.Clone());
        bare.ForEach(details => details.Planned.Clear());
        return bare.Distinct().Count() == 1
            && same.Select(link => link.Details.Planned).Where(planned => planned.Count > 0).Distinct().Count() <= 1;
    }

    private async Task AskAsync(Session session, List<List<ItemLink>> groups, List<Duplicates> found)
    {
        if ((await Settings.LoadAsync(session)).DuplicatesDelegate is not { Length: > 0 } address)
        {
            return;
        }

        var questions = groups.Zip(found, (same, one) => new Dictionary<string, string>
        {
            ["change"] = one.Change,
            ["kind"] = Words.Of(one.Kind),
            ["object"] = one.ObjectNumber,
            ["default"] = one.KeptId == 0 ? "" : $"{one.KeptId}",
            ["links"] = JsonSerializer.Serialize(
                same.Select(
                    link => new
                    {
                        id = link.Id,
                        modified = link.ModifyTime,
                        details = JsonElement.Parse($"{link.Details}"),
                    })),
        });
        foreach (var (one, answer) in found.Zip(
            await delegates.AskAsync(
                session.Call, "for duplicate links", address, "change.link-to-keep", [.. questions])))
        {
            one.KeptId = long.TryParse(answer.GetValueOrDefault("keep"), out var id) && one.LinkIds.Contains(id)
                ? id
                : 0;
        }
    }
}
