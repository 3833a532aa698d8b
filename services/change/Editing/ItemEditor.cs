using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Change.Editing;

/// <summary>Opens and cancels change items.</summary>
internal sealed class ItemEditor(
    Database database,
    ItemReader items,
    LinkEditor links,
    VarianceEditor variances,
    VersioningPeer versioning,
    LifecyclePeer lifecycle,
    AccessGate gate,
    Peers peers)
{
    public async Task<ObjectVersion> CreateAsync(Session session, CreateChangeRequest request)
    {
        // All that could refuse comes before the item is created.
        var call = session.Call;
        var draft = await DraftAsync(call, request);
        var notice = request.Notice is null
            ? null
            : (await items.LockOpenAsync(session, request.Notice, "add a task to", ItemKind.Notice)).Item;
        var addressed = await links.TargetsAsync(call, draft, ChangeLinkKind.Addresses, request.Addresses);
        var affected = await links.TargetsAsync(call, draft, ChangeLinkKind.Affected, request.Affected);
        var created = await new ObjectService.ObjectServiceClient(peers.As(call)).CreateObjectsAsync(new()
        {
            Objects =
            {
                new NewObject
                {
                    Type = draft.Type,
                    Number = request.Number,
                    Name = Names.Label("the title", request.Title),
                    Attributes = { request.Attributes },
                },
            },
            Folder = Optional.Text(request.Folder) ?? notice?.Folder ?? "",
            RequestId = VersioningPeer.StepId("create-change", request.RequestId),
        });
        var item = created.Objects[0];
        await LinkStore.PutAsync(session, item, ChangeLinkKind.Addresses, addressed, new());
        if (item.Kind() == ItemKind.Variance && affected.Count > 0)
        {
            var affecting = new AddLinksRequest { Kind = ChangeLinkKind.Affected, Objects = { request.Affected } };
            await variances.AffectAsync(session, item, affecting, affected, new());
        }
        else
        {
            await LinkStore.PutAsync(session, item, ChangeLinkKind.Affected, affected, new());
        }

        await links.TakeOverAffectedAsync(session, item, addressed);
        if (notice is not null)
        {
            await LinkStore.PutAsync(session, notice, ChangeLinkKind.Task, [item], new());
        }

        return item;
    }

    /// <summary>
    /// Its owner may withdraw it until it has been approved. Its drafts end, and its tasks are canceled, by events.
    /// </summary>
    public async Task<ObjectVersion> CancelAsync(Session session, CancelChangeRequest request)
    {
        var call = session.Call;
        var (item, lead) = await items.LockAsync(session, request.Change);
        if (item.State == ItemStates.Canceled)
        {
            return item;
        }

        if (lead.Id != item.Id && lead.Lifecycle.Locked)
        {
            throw Refuse.Cannot(
                ErrorReason.Locked, "cancel", item, "its notice is being reviewed", "Wait for the review to end.");
        }

        var isOwn = item.Owner == call.User && !item.Lifecycle.Frozen;
        if (!isOwn)
        {
            await gate.RequireAsync(call, Permissions.SetState, [item]);
        }

        if (item.Lifecycle.Frozen && item.Kind() != ItemKind.Variance)
        {
            throw Refuse.Cannot(ErrorReason.Frozen, "cancel", item, $"it is {item.State}");
        }

        await database.WriteAsync(call, inert => DraftStore.SetKeepingAsync(inert, item.Lifecycle.Phase, request.Keep));
        await LinkStore.LockCancellationAsync(session, item.Id);
        var reference = new ObjectRef { Id = item.Id, Etag = item.Etag };
        return (await lifecycle.CancelAsync(call, [reference], request.Comment, terminateProcesses: true))[0];
    }

    /// <summary>The item that is asked for, with only its type known.</summary>
    private async Task<ObjectVersion> DraftAsync(Call call, CreateChangeRequest request)
    {
        var isUnderNotice = request.Notice is not null;
        var defaultType = isUnderNotice ? "change-task" : "change-notice";
        var type = Optional.Text(request.Type.Trim().ToLowerInvariant()) ?? defaultType;
        var paths = await versioning.TypePathsAsync(call);
        var draft = new ObjectVersion { Type = type, TypePath = { paths.GetValueOrDefault(type) ?? [] } };
        if (draft.Kind() == ItemKind.Other)
        {
            throw Refuse.Field(
                "the type", "problem-report, change-request, change-notice, change-task, variance or a subtype", type);
        }

        var isTask = draft.Kind() == ItemKind.Task;
        if (isTask != isUnderNotice)
        {
            throw Refuse.Invalid("A task, and nothing else, is created under a notice.");
        }

        return draft;
    }
}
