using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>The versions of the objects that some references name, as the caller sees them.</summary>
internal sealed class Lookup
{
    private readonly Call _call;
    private readonly AccessGate _gate;
    private readonly RefIndex<Version> _index;
    private readonly HashSet<VersionId> _readable;

    private Lookup(Call call, AccessGate gate, RefIndex<Version> index, Found found)
    {
        _call = call;
        _gate = gate;
        _index = index;
        _readable = [.. found.Named.Select(version => version.Id)];
        Found = found;
    }

    /// <summary>Leaves out what is missing or unreadable.</summary>
    public Found Found { get; }

    /// <summary>Refuses a reference that names nothing.</summary>
    public static void RequireWellFormed(IReadOnlyCollection<VersionRef> references)
    {
        if (references.Any(reference => reference.NamesNothing))
        {
            throw VersionRef.Unnamed();
        }
    }

    /// <summary>Refuses a reference into a sandbox that does not admit the caller.</summary>
    public static async Task RequireSandboxesAsync(Session session, IEnumerable<VersionRef> references)
    {
        foreach (var sandbox in references.Select(reference => reference.Sandbox).Except([""]))
        {
            await SandboxStore.GetAsync(session, sandbox);
        }
    }

    /// <summary>All versions of some masters, as the caller sees them.</summary>
    public static async Task<RefIndex<Version>> IndexAsync(
        Session session, List<MasterId> masterIds, Dictionary<string, VersionId>? notices) =>
        new(await VersionStore.LoadAsync(session, masterIds, session.Call.Viewer())) { Notices = notices };

    public static async Task<Lookup> LoadAsync(
        Session session, AccessGate gate, IEnumerable<VersionRef> references, RefIndex<Version> index)
    {
        var readable = await gate.ReadableAsync(session.Call, index.FindAll(references));
        var found = new Found(readable, index.All.ToLookup(version => version.MasterId)) { Notices = index.Notices };
        return new(session.Call, gate, index, found);
    }

    /// <summary>Refuses a missing and an unreadable version alike.</summary>
    public async ValueTask<Version> RequireAsync(VersionRef reference)
    {
        if (_index.Find(reference) is { } version && _readable.Contains(version.Id))
        {
            return version;
        }

        var fitting = await _gate.ReadableAsync(_call, _index.Fitting(reference));
        if (reference.Revision.Length > 0 && fitting.Count > 1)
        {
            throw new RefusalException(ErrorReason.InvalidField, $"{reference.Describe()} is in several views.")
            {
                Remedy = "Name one.",
                Suggestions = [new("view")],
            };
        }

        if (fitting.Count == 0 && reference is { View.Length: > 0, Revision: "" }
            && await _gate.ReadableAsync(_call, _index.Fitting(reference with { View = "" })) is [var other, ..])
        {
            throw new RefusalException(ErrorReason.NotFound, $"{other.Number} has no version in {reference.View}.")
            {
                Subject = other.Number.Text,
                Remedy = "Branch it into that view first.",
            };
        }

        throw reference.Missing();
    }
}
