using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Versioning.V1;

namespace Plm.Change.Items;

/// <summary>Puts an item on the track that the change policy demands. Workflows go by the item's attribute.</summary>
internal sealed class FixedTracks(VersioningPeer versioning, EndItemReader endItems, Peers peers)
{
    public const string Attribute = "track";

    /// <summary>The track that a policy demands of an open item, if the item is on another.</summary>
    public async Task<string?> DemandedAsync(Session session, ObjectVersion item)
    {
        var isReviewable = item.Kind() is ItemKind.Notice or ItemKind.Request or ItemKind.Variance;
        if (!isReviewable || item.Lifecycle.Locked || item.Lifecycle.Frozen)
        {
            return null;
        }

        var policies = (await SettingsStore.LoadAsync(session)).Policies;
        if (policies.TrueForAll(policy => policy.Track.Length == 0))
        {
            return null;
        }

        var links = await LinkStore.WithTasksAsync(session, item.Id);
        var linked = await versioning.FindAsync(session.Call.Elevated(), links.Select(link => link.VersionId));
        var demanded = policies.TrackOf([.. linked, .. await endItems.OfItemAsync(session.Call, item, links, linked)]);
        return demanded == TrackOf(item) ? null : demanded;
    }

    /// <summary>
    /// The item as it then is. The submission locks it by that etag, so nobody changes the track in between.
    /// </summary>
    public async Task<ObjectVersion> ApplyAsync(Session session, ObjectVersion item)
    {
        if (await DemandedAsync(session, item) is not { } track)
        {
            return item;
        }

        if (item.CheckedOutBy.Length > 0)
        {
            throw Refuse.Cannot(
                ErrorReason.CheckedOut, "submit", item.Number, $"{item.CheckedOutBy} has it checked out",
                "Check it in first.");
        }

        var objects = new ObjectService.ObjectServiceClient(peers.As(session.Call));
        var reference = ObjectRef.ToVersion(item.Id);
        await objects.CheckOutAsync(new() { Objects = { reference } });
        await objects.EditObjectsAsync(
            new() { Edits = { new ObjectEdit { Object = reference, Attributes = { [Attribute] = track } } } });
        await objects.CheckInAsync(
            new() { Objects = { reference }, Note = $"The change policy demands the {track} track." });

        var edited = await versioning.GetAsync(session.Call, reference);
        return TrackOf(edited) == track ? edited : throw Refuse.Stale(edited, item.Etag);
    }

    private static string TrackOf(ObjectVersion item) =>
        item.Attributes.GetValueOrDefault(Attribute, ChangePolicy.Fast);
}
