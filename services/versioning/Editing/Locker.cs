using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>
/// Turns references into versions to be written, and locks their objects until the transaction ends. It refuses what
/// is missing or unreadable, an outdated etag, and what another user has reserved.
/// </summary>
internal sealed class Locker(AccessGate gate, ReservationCheck reservations, Limits limits)
{
    public async Task<Found> LockAsync(Session session, IReadOnlyCollection<VersionRef> references)
    {
        if (references.Count == 0)
        {
            throw Refuse.Invalid("Name at least one object.");
        }

        Lookup.RequireWellFormed(references, limits);
        await Lookup.RequireSandboxesAsync(session, references);
        var masterIds = await MasterStore.LockAsync(session, references);
        var lookup = await Lookup.LoadAsync(session, gate, references, masterIds);
        foreach (var reference in references)
        {
            var version = await lookup.RequireAsync(reference);
            version.RequireWritableAs(reference);
        }

        await reservations.RequireUnreservedAsync(session, lookup.Found.Named);
        return lookup.Found;
    }

    public async Task<Version> LockOneAsync(Session session, VersionRef reference) =>
        (await LockAsync(session, [reference])).Named[0];

    /// <summary>Names one version for each reference, in their order.</summary>
    public async Task<Found> LockEachAsync(Session session, IReadOnlyCollection<VersionRef> references)
    {
        var found = await LockAsync(session, references);
        return found.Named.Count == references.Count ? found : throw Refuse.Invalid("A version is listed twice.");
    }
}
