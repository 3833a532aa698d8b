using Plm.Versioning.Objects;
using Plm.Versioning.Structures;
using Plm.Versioning.V1;

namespace Plm.Versioning.Iterations;

/// <summary>Compares iterations of one object, and names only what the caller may read.</summary>
internal sealed class ContentDiff(Dictionary<long, string> numbers)
{
    private const string Restricted = "(restricted)";

    public static async Task<ContentDiff> OpenAsync(Session session, Finder finder, IEnumerable<Content> contents) =>
        new(await finder.ReadableNumbersAsync(session, contents.SelectMany(content => content.MasterIds)));

    public static string Show(AttachedFile file) => $"{file.Size} bytes with hash {file.Sha256[..12]}";

    public IEnumerable<Difference> Between(string owner, Content before, Content after)
    {
        IEnumerable<Difference> Compare(DifferenceKind kind, Func<Content, Dictionary<string, string>> facts)
        {
            var (was, now) = (facts(before), facts(after));
            return was.Keys.Union(now.Keys)
                .Select(key => new Difference
                {
                    Kind = kind,
                    Parent = owner,
                    Number = key,
                    Before = was.GetValueOrDefault(key, ""),
                    After = now.GetValueOrDefault(key, ""),
                })
                .Where(difference => difference.Before != difference.After);
        }

        var lines = LinePairs.Match(before.Lines!, after.Lines!).SelectMany(pair =>
            numbers.TryGetValue((pair.Right ?? pair.Left)!.ChildId, out var child)
                ? LinePairs.Compare(owner, child, pair.Left, pair.Right, numbers)
                : LinePairs.Compare(owner, Restricted, pair.Left, pair.Right, numbers)
                    .Select(hidden => new Difference(hidden) { Before = "", After = "" }));
        return
        [
            .. lines,
            .. Compare(DifferenceKind.Attribute, content => content.Attributes.ToDictionary()),
            .. Compare(DifferenceKind.File, content => content.Files.ToDictionary(file => file.Name, Show)),
            .. Compare(DifferenceKind.Link, content => content.Links
                .GroupBy(link => numbers.GetValueOrDefault(link.DocumentId, Restricted))
                .ToDictionary(links => links.Key, links => string.Join(", ", links.Select(Show)))),
        ];
    }

    private static string Show(DocumentLink link) => link.VersionId == 0 ? "references" : $"version {link.VersionId}";
}
