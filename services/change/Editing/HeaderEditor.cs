using Plm.Change.Items;
using Plm.Change.V1;
using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Change.Editing;

/// <summary>Edits what an open item was created with: its title, its attributes and what it addresses.</summary>
internal sealed class HeaderEditor(
    ItemReader items, LinkEditor links, FixedTracks tracks, VersioningPeer versioning, Peers peers)
{
    public async Task<ObjectVersion> EditAsync(Session session, EditChangeRequest request)
    {
        // After a crash between versioning's commit and ours, the item has been changed by this very request.
        var amendmentId = VersioningPeer.StepId("edit-change", request.RequestId);
        var isRepeat = request.RequestId.Length > 0 && await versioning.HasCommittedAsync(session.Call, amendmentId);
        var named = isRepeat ? new(request.Change ?? new()) { Etag = "" } : request.Change;
        var (item, _) = await items.LockOpenAsync(session, named, "edit");
        var reference = ObjectRef.ToVersion(item.Id);
        var title = NewTitle(request);
        if (!isRepeat && title is not null && request.HasSeenTitle)
        {
            RequireTitleAsSeen(item, request.SeenTitle, title);
        }

        await EditAddressesAsync(session, reference, request);
        await RequireTrackAllowedAsync(session, item, request);

        // This commits, so it comes last: a refusal takes the links back.
        await new StampService.StampServiceClient(peers.AsSystem(session.Call)).AmendItemAsync(new()
        {
            Item = new(reference) { Etag = request.Change!.Etag },
            Title = title ?? "",
            Attributes = { request.Attributes },
            SeenAttributes = { request.SeenAttributes },
            RequestId = amendmentId,
        });
        return await versioning.GetAsync(session.Call, reference);
    }

    /// <summary>Null when the request leaves the title alone.</summary>
    private static string? NewTitle(EditChangeRequest request)
    {
        var title = request.HasTitle ? Names.Label("the title", request.Title) : null;
        return request.HasSeenTitle && title == request.SeenTitle ? null : title;
    }

    private static void RequireTitleAsSeen(ObjectVersion item, string seen, string wanted)
    {
        if (item.Name != seen && item.Name != wanted)
        {
            throw Refuse.Cannot(
                ErrorReason.Stale, "retitle", item.Number, $"someone has since called it {Refuse.Quote(item.Name)}",
                "Look at it again, and then repeat your edit.");
        }
    }

    private static string? TrackIn(IEnumerable<KeyValuePair<string, string>> attributes) =>
        attributes.FirstOrDefault(one => NameKey.Same(one.Key, FixedTracks.Attribute)).Value?.Trim().ToLowerInvariant();

    private async Task EditAddressesAsync(Session session, ObjectRef item, EditChangeRequest request)
    {
        const ChangeLinkKind Kind = ChangeLinkKind.Addresses;
        if (request.RemoveAddresses.Count > 0)
        {
            await links.RemoveAsync(
                session, new() { Change = item, Kind = Kind, Objects = { request.RemoveAddresses } });
        }

        if (request.AddAddresses.Count > 0)
        {
            await links.AddAsync(session, new() { Change = item, Kind = Kind, Objects = { request.AddAddresses } });
        }
    }

    /// <summary>It counts the objects that the item has just taken over.</summary>
    private async Task RequireTrackAllowedAsync(Session session, ObjectVersion item, EditChangeRequest request)
    {
        if (TrackIn(request.Attributes) is not { Length: > 0 } track || track == TrackIn(request.SeenAttributes))
        {
            return;
        }

        var asked = item.Clone();
        asked.Attributes[FixedTracks.Attribute] = track;
        if (await tracks.DemandedAsync(session, asked) is { } demanded)
        {
            throw Refuse.Cannot(
                ErrorReason.WrongState, "change the track of", item.Number,
                $"the change policy puts it on the {demanded} track", "");
        }
    }
}
