using Plm.Change.Model;
using Plm.Change.Storage;

namespace Plm.Change.Items;

/// <summary>An item, and the item whose state governs it: a task's notice, or else the item itself.</summary>
internal sealed record LockedItem(ObjectVersion Item, ObjectVersion Lead);

/// <summary>Fetches change items, to read or to write.</summary>
internal sealed class ItemReader(VersioningPeer versioning, AccessGate gate, ResultLinker linker)
{
    /// <summary>Refuses what is no change item, or not of the kind if one is given.</summary>
    public async Task<ObjectVersion> GetAsync(Call call, ObjectRef? reference, ItemKind? kind = null)
    {
        var item = (await versioning.GetCurrentAsync(call, new() { Objects = { reference ?? new ObjectRef() } }))[0];
        if (item.Kind() == ItemKind.Other || (kind is not null && item.Kind() != kind))
        {
            var expected = kind?.ToString().ToLowerInvariant() ?? "item";
            throw Refuse.Invalid($"{item.Number} is a {item.Type}, and not a change {expected}.");
        }

        return item;
    }

    /// <summary>Makes this service's writes to an item take turns. A task takes its notice's turn.</summary>
    public async Task<LockedItem> LockAsync(Session session, ObjectRef? reference, ItemKind? kind = null)
    {
        var id = (await GetAsync(session.Call, reference, kind)).Id;
        var noticeId = await LinkStore.NoticeOfAsync(session, id);
        await LinkStore.LockItemAsync(session, noticeId ?? id);

        // Whoever had the turn may have moved it.
        var item = await GetAsync(session.Call, reference);
        var notices = noticeId is null ? [] : await versioning.FindAsync(session.Call.Elevated(), [noticeId.Value]);
        var lead = notices.FirstOrDefault() ?? item;
        if (lead.Kind() == ItemKind.Notice)
        {
            // Drafts that are committed later change the etag that has just been read.
            await linker.LinkWaitingAsync(session, [lead.Id]);
        }

        return new(item, lead);
    }

    /// <summary>
    /// The same, for a write that needs the item and its notice to be open, and the caller to have modify.
    /// </summary>
    public async Task<LockedItem> LockOpenAsync(
        Session session, ObjectRef? reference, string action, ItemKind? kind = null)
    {
        var locked = await LockAsync(session, reference, kind);
        RequireOpen(locked.Item, "it", action, locked.Item);
        RequireOpen(locked.Lead, "its notice", action, locked.Item);
        await gate.RequireAsync(session.Call, Permissions.Modify, [locked.Item]);
        return locked;
    }

    private static void RequireOpen(ObjectVersion governing, string calledAs, string action, ObjectVersion item)
    {
        if (governing.Lifecycle.Frozen || governing.Lifecycle.Locked)
        {
            throw new RefusalException(
                ErrorReason.WrongState,
                $"Cannot {action} {item.Number}: {calledAs} is {governing.Lifecycle.Hindrance()}.")
            {
                Subject = item.Number,
                Expected = "open",
                Found = governing.State,
                Remedy = governing.State == ItemStates.UnderReview ? $"Withdraw {governing.Number} first." : "",
            };
        }
    }
}
