using Plm.Platform.Events;
using Plm.Platform.Text;
using Plm.Versioning.Storage;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Editing;

/// <summary>A new number or name, as it was typed. An empty one stays as it is.</summary>
internal sealed record Renaming(VersionRef Object, string Number, string Name)
{
    public Master ApplyTo(Master master)
    {
        var number = Number.Length > 0 ? PartNumber.Parse(Number) : master.Number;
        var name = Names.Prose("the name", Name);
        return master with { Number = number, Name = name.Length > 0 ? name : master.Name };
    }
}

/// <summary>Changes numbers and names, which all revisions of an object share.</summary>
internal sealed class Renamer(Locker locker, AccessGate gate)
{
    public async Task<List<Version>> RenameAsync(Session session, IReadOnlyList<Renaming> renamings)
    {
        var found = await locker.LockObjectsAsync(session, renamings.Column(renaming => renaming.Object));
        var versions = found.Named;
        if (found.Revisions.Count < renamings.Count)
        {
            throw Refuse.Invalid("An object is listed twice.");
        }

        await found.RequireOnAllRevisionsAsync(gate, session.Call, Permissions.ModifyIdentity);
        found.AllRevisions.ForEach(version => version.RequireUnlocked("rename"));

        var copies = versions.FindAll(version => version.OriginalId is not null);
        copies.ForEach(copy => copy.RequireOutsideSandbox("rename"));
        var renamed = versions
            .Zip(renamings, (version, renaming) => version with { Master = renaming.ApplyTo(version.Master) })
            .ToList();

        await MasterStore.RenameAsync(session, renamed.ConvertAll(version => version.Master));
        await VersionStore.TouchAsync(session, found.AllRevisions);
        await session.LogAsync("renamed", renamed.Zip(versions, (now, was) =>
            new Subject(now.ToSubject()) { Details = { ["previous_number"] = was.Number.Text } }));
        return renamed;
    }
}
