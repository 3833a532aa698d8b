using Plm.Versioning.Wire;

namespace Plm.Versioning.Editing;

/// <summary>Warns of a line's edit that takes a part which is out of use, as an obsolete one is.</summary>
internal sealed class WithdrawnParts(Finder finder, AccessGate gate)
{
    public async Task<IEnumerable<string>> WarningsAsync(Session session, IReadOnlyList<LineChange> changes)
    {
        var added = changes.SelectMany(change => change.AddedParts).ToList();
        if (added.Count == 0)
        {
            return [];
        }

        var withdrawn = (await finder.FindAsync(session, added)).Revisions
            .Select(LastFrozen)
            .OfType<Version>()
            .Where(version => !version.Lifecycle.ToMessage().Released)
            .ToList();
        return (await gate.ReadableAsync(session.Call, withdrawn)).Select(part => $"{part.Number} is {part.State}.");
    }

    private static Version? LastFrozen(IEnumerable<Version> revisions) => revisions
        .Where(version => version is { RevisionOrder: > 0, IsViewVersion: false, Lifecycle.IsFrozen: true })
        .MaxBy(version => version.RevisionOrder);
}
