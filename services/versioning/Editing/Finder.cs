using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>Turns references into versions to be read, and treats what the caller may not read as missing.</summary>
internal sealed class Finder(AccessGate gate, NoticeFinder notices)
{
    /// <summary>Refuses when one is missing.</summary>
    public async Task<Found> GetAsync(Session session, IReadOnlyCollection<VersionRef> references)
    {
        var lookup = await LookUpAsync(session, references);
        foreach (var reference in references)
        {
            await lookup.RequireAsync(reference);
        }

        return lookup.Found;
    }

    public async Task<Version> GetOneAsync(Session session, VersionRef reference) =>
        (await GetAsync(session, [reference])).Named[0];

    /// <summary>Leaves out those that are missing.</summary>
    public async Task<Found> FindAsync(Session session, IReadOnlyCollection<VersionRef> references) =>
        (await LookUpAsync(session, references)).Found;

    /// <summary>
    /// The references' readable versions, among which "the latest" is the latest that the caller may read.
    /// </summary>
    public async Task<(Found All, RefIndex<Version> Readable)> IndexReadableAsync(
        Session session, IReadOnlyCollection<VersionRef> references)
    {
        var found = await FindAsync(session, references);
        return (found, new(await gate.ReadableAsync(session.Call, found.AllRevisions)) { Notices = found.Notices });
    }

    private async Task<Lookup> LookUpAsync(Session session, IReadOnlyCollection<VersionRef> references)
    {
        Lookup.RequireWellFormed(references);
        await Lookup.RequireSandboxesAsync(session, references);
        var masterIds = await MasterStore.FindAsync(session, references);
        var index = await Lookup.IndexAsync(session, masterIds, await notices.FindAsync(session, references));
        return await Lookup.LoadAsync(session, gate, references, index);
    }
}
