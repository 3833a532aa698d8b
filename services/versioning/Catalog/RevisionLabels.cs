namespace Plm.Versioning.Catalog;

/// <summary>The label and place of a new revision. Siblings are the object's revisions in the same view.</summary>
internal static class RevisionLabels
{
    public static RevisionPlace First(KnownType type, TypeCatalog catalog) =>
        new(new(catalog.Series(type.Series).Labels.First()), Order: 1, type.Series, OneOffOf: null);

    /// <summary>The first in a downstream view of an upstream revision: B gives B.A.</summary>
    public static RevisionPlace FirstInView(Version upstream, Version? previousInView, TypeCatalog catalog)
    {
        var first = First(catalog[upstream.Type], catalog);
        return first with
        {
            Label = new($"{upstream.Revision}.{first.Label}"),
            Order = (previousInView?.RevisionOrder ?? 0) + 1,
        };
    }

    public static RevisionPlace Successor(Version version, List<RevisionPlace> siblings, TypeCatalog catalog)
    {
        if (siblings.Exists(other => other.Order > version.RevisionOrder))
        {
            var because = version.IsOneOff ? "it is a one-off" : "it has a later revision";
            throw version.Cannot(ErrorReason.WrongState, "revise", because, "Make a one-off of it instead.");
        }

        // A view version keeps its upstream's part of the label: A.A is followed by A.B.
        var label = version.Revision.Text;
        var prefix = version.IsViewVersion ? label[..(label.LastIndexOf('.') + 1)] : "";
        var used = siblings.Select(other => other.Label.Text)
            .Where(other => other.StartsWith(prefix, StringComparison.Ordinal))
            .Select(other => other[prefix.Length..]);

        var series = catalog.Series(
            version.Lifecycle.NextSeries ?? catalog[version.Type].SeriesAfter(version.State) ?? version.Series);
        var after = series.Name == version.Series ? label[prefix.Length..] : null;
        if (series.Next(after, used) is not { } next)
        {
            throw version.Cannot(
                ErrorReason.WrongState, "revise", $"the series {series.Name} has run out", "Add labels to it.");
        }

        return new(new(prefix + next), version.RevisionOrder + 1, series.Name, version.OneOffOf);
    }

    public static RevisionPlace OneOff(Version version, List<RevisionPlace> siblings)
    {
        var label = Enumerable.Range(1, int.MaxValue)
            .Select(number => new RevisionLabel($"{version.Revision}-{number}"))
            .First(candidate => !siblings.Exists(other => other.Label == candidate));
        var order = Math.Min(0, siblings.Min(other => other.Order)) - 1;
        return new(label, order, version.Series, version.Id);
    }
}
