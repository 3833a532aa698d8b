using Plm.Versioning.Types;

namespace Plm.Versioning.Objects;

/// <summary>The label and place of a new revision. Its siblings are the object's versions in the same view.</summary>
internal static class RevisionLabels
{
    public static ObjectVersion Successor(ObjectVersion version, List<ObjectVersion> siblings, TypeCatalog catalog)
    {
        if (siblings.Exists(other => other.RevisionOrder > version.RevisionOrder))
        {
            var because = version.OneOffOf == 0 ? "it has a later revision" : "it is a one-off";
            throw Refuse.Cannot(ErrorReason.WrongState, "revise", version, because, "Make a one-off of it instead.");
        }

        // A view version keeps its upstream's part of the label: A.A is followed by A.B.
        var prefix = version.UpstreamId == 0 ? "" : version.Revision[..(version.Revision.LastIndexOf('.') + 1)];
        var used = siblings.Where(other => other.Revision.StartsWith(prefix, StringComparison.Ordinal))
            .Select(other => other.Revision[prefix.Length..]);
        var next = version.Lifecycle.NextSeries is { Length: > 0 } named
            ? named
            : catalog[version.Type].SeriesAfter(version.State);
        var series = catalog.Series(next ?? version.Series);
        var label = series.Next(series.Name == version.Series ? version.Revision[prefix.Length..] : null, used)
            ?? throw Refuse.Cannot(
                ErrorReason.WrongState,
                "revise",
                version,
                $"the series {series.Name} has run out",
                "Add labels to it.");
        return new(version)
        {
            Revision = prefix + label,
            RevisionOrder = version.RevisionOrder + 1,
            Series = series.Name,
        };
    }

    public static ObjectVersion OneOffOf(ObjectVersion version, List<ObjectVersion> siblings) => new(version)
    {
        Revision = Enumerable.Range(1, int.MaxValue).Select(number => $"{version.Revision}-{number}")
            .First(label => !siblings.Exists(other => other.Revision == label)),
        RevisionOrder = Math.Min(0, siblings.Min(other => other.RevisionOrder)) - 1,
        OneOffOf = version.Id,
    };
}
