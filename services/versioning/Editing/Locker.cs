using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>
/// Turns references into versions to be written, and locks their objects until the transaction ends. It refuses what
/// is missing or unreadable, an outdated etag, and what another user has reserved.
/// </summary>
internal sealed class Locker(AccessGate gate, ReservationCheck reservations, NoticeFinder notices)
{
    /// <summary>For a write to versions' content, which must not land in the wrong notice's draft.</summary>
    public async Task<Found> LockAsync(Session session, IReadOnlyCollection<VersionRef> references)
    {
        var index = await LockMastersAsync(session, references);
        var meant = new List<VersionRef>(references.Count);
        foreach (var reference in references)
        {
            meant.Add(await DraftMeantAsync(session, index, reference));
        }

        var found = await RequireAsync(session, meant, index);
        foreach (var reference in references)
        {
            if (index.NoticeOf(reference) is { } notice && index[reference] is var named && named.NoticeId != notice)
            {
                var oneOffs = index.Fitting(reference).FindAll(one => one.IsOpenDraft && one.NoticeId == notice);
                var remedy = await gate.ReadableAsync(session.Call, oneOffs) is [var oneOff, ..]
                    ? $"Add it first, or name the revision of the one-off {oneOff.Revision}."
                    : "Add it first.";
                throw named.Cannot(ErrorReason.WrongState, "change", $"it is no draft of {reference.Change}", remedy);
            }
        }

        return found;
    }

    /// <summary>For a write to whole objects, or one that starts from the latest version.</summary>
    public async Task<Found> LockObjectsAsync(Session session, IReadOnlyCollection<VersionRef> references) =>
        await RequireAsync(session, references, await LockMastersAsync(session, references));

    public async Task<Version> LockOneAsync(Session session, VersionRef reference) =>
        (await LockAsync(session, [reference])).Named[0];

    /// <summary>Names one version for each reference, in their order.</summary>
    public async Task<Found> LockEachAsync(Session session, IReadOnlyCollection<VersionRef> references)
    {
        var found = await LockAsync(session, references);
        return found.Named.Count == references.Count ? found : throw Refuse.Invalid("A version is listed twice.");
    }

    private async Task<RefIndex<Version>> LockMastersAsync(Session session, IReadOnlyCollection<VersionRef> references)
    {
        if (references.Count == 0)
        {
            throw Refuse.Invalid("Name at least one object.");
        }

        Lookup.RequireWellFormed(references);
        await Lookup.RequireSandboxesAsync(session, references);
        var named = await notices.FindAsync(session, references);
        return await Lookup.IndexAsync(session, await MasterStore.LockAsync(session, references), named);
    }

    private async Task<Found> RequireAsync(
        Session session, IReadOnlyCollection<VersionRef> references, RefIndex<Version> index)
    {
        var lookup = await Lookup.LoadAsync(session, gate, references, index);
        foreach (var reference in references)
        {
            var version = await lookup.RequireAsync(reference);
            version.RequireWritableAs(reference);
        }

        await reservations.RequireUnreservedAsync(session, lookup.Found.Named);
        return lookup.Found;
    }

    /// <summary>A number alone means the caller's own check-out, or else the only draft.</summary>
    private async ValueTask<VersionRef> DraftMeantAsync(Session session, RefIndex<Version> index, VersionRef reference)
    {
        if (reference.NamesRevision || index.NoticeOf(reference) is not null || index.Find(reference) is not { } latest)
        {
            return reference;
        }

        var choices = DraftRules.Writable(latest, index.Fitting(reference));
        if (choices is [var only])
        {
            return only.Id == latest.Id ? reference : reference with { Revision = only.Revision.Text };
        }

        var readable = await gate.ReadableAsync(session.Call, choices);
        throw readable.Count == 0 ? reference.Missing() : await notices.AmbiguityAsync(session, choices);
    }
}
