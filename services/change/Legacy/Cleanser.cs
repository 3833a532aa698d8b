using System.Text.Json;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Platform.Events;
using Plm.Platform.Hooks;

namespace Plm.Change.Legacy;

/// <summary>Finds links of one kind between the same two objects, and keeps one where it is clear which.</summary>
internal sealed class Cleanser(Delegates delegates, VersioningPeer versioning)
{
    public async Task<List<Duplicates>> CleanseAsync(Session session, bool delete)
    {
        // Two at once, told to keep different links, would leave none.
        await session.LockAsync("cleanser");
        var groups = await FindAsync(session);
        var settings = await SettingsStore.LoadAsync(session);
        if (settings.DuplicatesDelegate.Length > 0)
        {
            var answers = await delegates.AskAsync(
                session.Call, "for duplicate links", settings.DuplicatesDelegate, "change.link-to-keep",
                groups.ConvertAll(QuestionAbout));
            groups = [.. groups.Zip(answers, (group, answer) => group with { Kept = ChosenIn(answer, group) })];
        }

        if (delete)
        {
            await DeleteAsync(session, groups.Where(group => group.Kept is not null));
        }

        return groups.ConvertAll(Describe);
    }

    private static async Task DeleteAsync(Session session, IEnumerable<Group> groups)
    {
        var surplus = groups.SelectMany(group => group.Links, (group, link) => (Group: group, Link: link))
            .Where(one => one.Link.Id != one.Group.Kept?.Id)
            .ToList();
        await LinkStore.DeleteAsync(session, surplus.Select(one => one.Link));
        var subjects = surplus.Select(one => new Subject(one.Group.Target.ToSubject())
        {
            Details = { ["change"] = one.Group.Item.Number, ["link"] = $"{one.Link.Id}" },
        });
        await session.LogAsync("duplicate-deleted", subjects);
    }

    private static ItemLink? ChosenIn(IReadOnlyDictionary<string, string> answer, Group group) =>
        long.TryParse(answer.GetValueOrDefault("keep"), out var id) ? group.Links.Find(link => link.Id == id) : null;

    private static Duplicates Describe(Group group) => new()
    {
        Change = group.Item.Number,
        Kind = group.Kind,
        ObjectNumber = group.Target.Label,
        LinkIds = { group.Links.Select(link => link.Id) },
        Identical = ItemLink.AreIdentical(group.Links),
        KeptId = group.Kept?.Id ?? 0,
    };

    private static Dictionary<string, string> QuestionAbout(Group group)
    {
        var links = group.Links.Select(link => new
        {
            id = link.Id,
            modified = link.ModifyTime,
            details = JsonElement.Parse($"{link.Details}"),
        });
        return new()
        {
            ["change"] = group.Item.Number,
            ["kind"] = Words.Of(group.Kind),
            ["object"] = group.Target.Label,
            ["default"] = $"{group.Kept?.Id}",
            ["links"] = JsonSerializer.Serialize(links),
        };
    }

    /// <summary>Links from or to something that no longer exists are left out.</summary>
    private async Task<List<Group>> FindAsync(Session session)
    {
        var links = await LinkStore.DuplicatesAsync(session);
        var ids = links.SelectMany(link => new[] { link.ItemId, link.VersionId });
        var objects = (await versioning.FindAsync(session.Call.Elevated(), ids)).ToDictionary(one => one.Id);
        var groups = new List<Group>();
        foreach (var same in links.GroupBy(link => (link.ItemId, link.Kind, link.VersionId)))
        {
            if (objects.TryGetValue(same.Key.ItemId, out var item)
                && objects.TryGetValue(same.Key.VersionId, out var target))
            {
                List<ItemLink> duplicates = [.. same];
                var kept = ItemLink.AreIdentical(duplicates) ? ItemLink.Preferred(duplicates) : null;
                groups.Add(new(item, same.Key.Kind, target, duplicates, kept));
            }
        }

        return groups;
    }

    /// <summary>Some duplicates, and the one to keep if that is clear.</summary>
    private sealed record Group(
        ObjectVersion Item, ChangeLinkKind Kind, ObjectVersion Target, List<ItemLink> Links, ItemLink? Kept);
}
