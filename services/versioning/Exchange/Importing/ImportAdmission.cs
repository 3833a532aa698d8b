using Plm.Access.V1;
using Plm.Versioning.Catalog;
using Plm.Versioning.Editing;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Exchange.Importing;

/// <summary>
/// Turns away, before their file is read, a user who could store nothing of any file: who may neither create parts in
/// the folder nor change any part. What this file needs is checked as it is stored.
/// </summary>
internal sealed class ImportAdmission(Database database, AccessGate gate, KnownStates states)
{
    public async Task RequireAsync(Call call, string folderPath)
    {
        if (call.IsService)
        {
            return;
        }

        var folder = await database.PeekAsync(call, session => FolderStore.GetAsync(session, folderPath));
        if (await MayCreateAsync(call, folder))
        {
            return;
        }

        // A hidden folder answers as a missing one.
        await database.ReadAsync(call, async session =>
            await KnownFolders.GetAsync(session, gate, await FolderStore.ReadTreeAsync(session), folderPath));
        if (!await MayModifyAnyAsync(call))
        {
            var subject = new Subject { Id = folder.Id, Type = FolderNode.Type, Number = folder.Path };
            throw Refuse.NotAuthorized(call.User, Permissions.Create, subject);
        }
    }

    private static bool MayBeOwnOrOpen(ClassVerdict verdict) =>
        verdict is ClassVerdict.Allowed or ClassVerdict.IfOwnedOrGranted;

    /// <summary>Lifecycle gives a new part its state later, so any state counts.</summary>
    private async Task<bool> MayCreateAsync(Call call, FolderNode folder)
    {
        var part = (await database.PeekAsync(call, TypeStore.LoadAsync))["part"].Path;
        var classes = (await states.ListAsync(call)).ConvertAll(
            state => new ObjectClass { DomainId = folder.DomainId, TypePath = { part.Steps }, State = state });
        return (await gate.DecideAsync(call, Permissions.Create, classes)).Any(MayBeOwnOrOpen);
    }

    private async Task<bool> MayModifyAnyAsync(Call call)
    {
        var catalog = await database.PeekAsync(call, TypeStore.LoadAsync);
        var parts = (await database.PeekAsync(call, SearchStore.ClassesAsync))
            .FindAll(one => catalog[one.Type].Path.IsPart);
        var classes = parts.ConvertAll(one => new ObjectClass
        {
            DomainId = one.DomainId,
            TypePath = { catalog[one.Type].Path.Steps },
            State = one.State.Text,
        });
        var verdicts = await gate.DecideAsync(call, Permissions.Modify, classes);
        if (verdicts.Contains(ClassVerdict.Allowed) || await gate.GrantsAsync(call, Permissions.Modify) is [_, ..])
        {
            return true;
        }

        return verdicts.Contains(ClassVerdict.IfOwnedOrGranted)
            && await database.PeekAsync(call, session => SearchStore.OwnsAnyAsync(session, call.User));
    }
}
