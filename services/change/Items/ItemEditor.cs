using Plm.Change.Links;
using Plm.Change.V1;
using Plm.Lifecycle.V1;
using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Change.Items;

/// <summary>Opens and cancels change items.</summary>
internal sealed class ItemEditor(
    ItemReader items, LinkEditor links, VersioningPeer versioning, AccessGate gate, Peers peers)
{
    public async Task<ObjectVersion> CreateAsync(Session session, CreateChangeRequest request)
    {
        var call = session.Call;
        var type = request.Type.Trim().ToLowerInvariant() is { Length: > 0 } given
            ? given
            : request.Notice is null ? "change-notice" : "change-task";
        var draft = new ObjectVersion
        {
            Type = type,
            TypePath = { (await versioning.TypePathsAsync(call)).GetValueOrDefault(type) ?? [] },
        };
        if (draft.Kind() == ItemKind.Other)
        {
            throw Refuse.Field(
                "the type", "problem-report, change-request, change-notice, change-task, variance or a subtype", type);
        }

        if ((draft.Kind() == ItemKind.Task) == (request.Notice is null))
        {
            throw Refuse.Invalid("A task, and nothing else, is created under a notice.");
        }

        // All that could refuse comes before the item is created.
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
                    Type = type,
                    Number = request.Number,
                    Name = Names.Label("the title", request.Title),
                    Attributes = { request.Attributes },
                },
            },
            Folder = request.Folder.Length > 0 ? request.Folder : notice?.Folder ?? "",
            RequestId = VersioningPeer.StepId("create-change", request.RequestId),
        });
        var item = created.Objects[0];
        await LinkStore.PutAsync(session, item, ChangeLinkKind.Addresses, addressed, new());
        await LinkStore.PutAsync(session, item, ChangeLinkKind.Affected, affected, new());
        await links.TakeOverAffectedAsync(session, item, addressed);
        await LinkStore.PutAsync(session, notice ?? item, ChangeLinkKind.Task, notice is null ? [] : [item], new());
        return item;
    }

    /// <summary>
    /// Its owner may withdraw it until it has been approved. Its results are freed, and its tasks canceled, by events.
    /// </summary>
    public async Task<ObjectVersion> CancelAsync(Session session, CancelChangeRequest request)
    {
        var (call, (item, lead)) = (session.Call, await items.LockAsync(session, request.Change));
        if (item.State == ItemKinds.Canceled)
        {
            return item;
        }

        if (lead.Id != item.Id && lead.Lifecycle.Locked)
        {
            throw Refuse.Cannot(
                ErrorReason.Locked, "cancel", item, "its notice is being reviewed", "Wait for the review to end.");
        }

        var isOwn = item.Owner == call.User && !item.Lifecycle.Frozen;
        await gate.RequireAsync(call, Permissions.SetState, isOwn ? [] : [item]);
        if (item.Lifecycle.Frozen && item.Kind() != ItemKind.Variance)
        {
            throw Refuse.Cannot(ErrorReason.Frozen, "cancel", item, $"it is {item.State}");
        }

        var answer = await new LifecycleService.LifecycleServiceClient(peers.AsSystem(call)).SetStateAsync(new()
        {
            Objects = { new ObjectRef { Id = item.Id, Etag = item.Etag } },
            State = ItemKinds.Canceled,
            Comment = request.Comment,
            TerminateProcesses = true,
        });
        return answer.Objects[0];
    }
}
