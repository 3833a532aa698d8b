using Plm.Versioning.Catalog;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Editing;

/// <summary>Sets the title and attributes of a change item, once the change service has allowed that.</summary>
internal sealed class ItemAmendment(Locker locker, Renamer renamer, WorkingCopies copies)
{
    public async Task AmendAsync(Session session, AmendItemRequest request)
    {
        var locked = await locker.LockOneAsync(session, request.Item.ToModel());
        var item = (await VersionStore.ReloadAsync(session, [locked], session.Call.User))[0];
        if (request.Title.Length > 0 && request.Title != item.Master.Name)
        {
            await renamer.RenameAsync(session, [new(VersionRef.To(item.Id), Number: "", request.Title)]);
        }

        var type = (await TypeStore.LoadAsync(session))[item.Type];
        var attributes = SeenValues.Merge(
            item, request.SeenAttributes, type.Amend(item.Attributes, request.Attributes), item.Attributes);
        if (attributes != item.Attributes)
        {
            await SetAttributesAsync(session, item, attributes);
        }
    }

    private async Task SetAttributesAsync(Session session, Version item, AttributeSet attributes)
    {
        var copy = item;
        if (!item.IsWorkingCopy)
        {
            item.RequireEditable("edit");
            copy = (await WorkingCopies.OpenAsync(session, [item]))[0];
        }

        var stored = await ContentStore.LoadWithoutLinesAsync(session, [copy.IterationId]);
        List<ContentWithoutLines> edited = [stored[copy.IterationId] with { Attributes = attributes }];
        await copies.EditAsync(session, [copy], open => ContentStore.ReplaceAsync(session, open, edited));
        if (!item.IsWorkingCopy)
        {
            await copies.CheckInAsync(session, [copy], note: "");
        }
    }
}
