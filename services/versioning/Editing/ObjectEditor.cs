using Plm.Versioning.Catalog;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>Edits the attributes, files and links of working copies.</summary>
internal sealed class ObjectEditor(Finder finder, Locker locker, AccessGate gate, WorkingCopies workingCopies)
{
    public async Task<List<Version>> EditAsync(Session session, IReadOnlyList<ObjectChange> changes)
    {
        if (changes.Any(change => change.AddLinks.Count > 0))
        {
            await StructureLock.TakeAsync(session);
        }

        var copies = (await locker.LockEachAsync(session, changes.Column(change => change.Object))).Named;
        copies.ForEach(copy => copy.RequireOpenForEdits("edit"));
        await gate.RequireAsync(session.Call, Permissions.Modify, copies);
        var losingFiles = copies.Where((_, index) => changes[index].RemoveFiles.Count > 0).ToList();
        await gate.RequireAsync(session.Call, Permissions.ModifyContent, losingFiles);

        var linked = changes.SelectMany((change, index) => change.DocumentsFor(copies[index])).ToList();
        var documents = await finder.GetAsync(session, linked);
        var catalog = await TypeStore.LoadAsync(session);
        var contents = await ContentStore.LoadWithoutLinesAsync(session, copies.Column(copy => copy.IterationId));

        var edited = changes
            .Zip(copies, (change, copy) =>
                change.ApplyTo(contents[copy.IterationId], copy, catalog[copy.Type], documents))
            .ToList();

        await workingCopies.EditAsync(session, copies, open => ContentStore.ReplaceAsync(session, open, edited));
        return copies;
    }
}
