namespace Plm.Versioning.Model;

/// <summary>Compares iterations of one object, and names only what the caller may read.</summary>
internal sealed class ContentDiff(ReadableNumbers numbers)
{
    public List<Difference> Between(PartNumber owner, Content before, Content after) =>
    [
        .. LinePairs.Match(before.Lines, after.Lines).SelectMany(pair => CompareLines(owner, pair)),
        .. Compare(DifferenceKind.Attribute, owner, before.Attributes.ToDictionary(), after.Attributes.ToDictionary()),
        .. Compare(DifferenceKind.File, owner, FilesOf(before), FilesOf(after)),
        .. Compare(DifferenceKind.Link, owner, LinksOf(before), LinksOf(after)),
    ];

    private static IEnumerable<Difference> Compare(
        DifferenceKind kind, PartNumber owner, Dictionary<string, string> before, Dictionary<string, string> after) =>
        from name in before.Keys.Union(after.Keys)
        let was = before.GetValueOrDefault(name, "")
        let now = after.GetValueOrDefault(name, "")
        where was != now
        select new Difference(kind, owner.Text, name, was, now);

    private static Dictionary<string, string> FilesOf(Content content) =>
        content.Files.ToDictionary(file => file.Name, file => file.Describe());

    private static string Describe(DocumentLink link) => link.VersionId is { } id ? $"version {id}" : "references";

    private Dictionary<string, string> LinksOf(Content content) => content.Links
        .GroupBy(link => numbers.Find(link.DocumentId) ?? ReadableNumbers.Restricted)
        .ToDictionary(links => links.Key, links => string.Join(", ", links.Select(Describe)));

    private IEnumerable<Difference> CompareLines(PartNumber owner, LinePair pair)
    {
        if (numbers.Find(pair.ChildId) is { } child)
        {
            return LinePairs.Compare(owner.Text, child, pair, numbers);
        }

        return LinePairs.Compare(owner.Text, ReadableNumbers.Restricted, pair, numbers)
            .Select(hidden => hidden with { Before = "", After = "" });
    }
}
