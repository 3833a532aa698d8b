namespace Plm.Versioning.Model;

/// <summary>
/// Compares iterations of one object in all that a signature covers, and names only what the caller may read.
/// </summary>
/// <param name="numbers">Of the parts and documents that the caller may read.</param>
/// <param name="documents">The labels of the documents' versions that the caller may read.</param>
internal sealed class ContentDiff(ReadableNumbers numbers, IReadOnlyDictionary<VersionId, RevisionLabel> documents)
{
    /// <summary>A digest covers the label too, so two iterations differ at least in that.</summary>
    public List<Difference> Between(VersionSummary? earlier, Content before, VersionSummary later, Content after)
    {
        var differences = Between(later.Number, before, after);
        if (earlier?.IterationId != later.IterationId)
        {
            var was = earlier?.IterationLabel ?? "";
            differences.Insert(0, new(DifferenceKind.Revised, "", later.Number.Text, was, later.IterationLabel));
        }

        VersionId[] compared = earlier is null ? [later.Id] : [later.Id, earlier.Id];
        return differences.ConvertAll(difference => difference.About(compared));
    }

    public List<Difference> Between(PartNumber owner, Content before, Content after) =>
    [
        .. LinePairs.Match(before.Lines, after.Lines).SelectMany(pair => CompareLines(owner, pair)),
        .. BesideLines(owner, before.WithoutLines, after.WithoutLines),
    ];

    public IEnumerable<Difference> BesideLines(PartNumber owner, ContentWithoutLines before, ContentWithoutLines after)
    {
        var attributes =
            from pair in Changed(before.Attributes.ToDictionary(), after.Attributes.ToDictionary())
            select new Difference(DifferenceKind.Attribute, owner.Text, pair.Key, pair.Was ?? "", pair.Now ?? "");
        var files =
            from pair in Changed(before.Files.ToDictionary(NameOf), after.Files.ToDictionary(NameOf))
            select new Difference(
                DifferenceKind.File, owner.Text, pair.Key, pair.Was?.Describe() ?? "", pair.Now?.Describe() ?? "");
        var links =
            from pair in Changed(before.Links.ToDictionary(one => one.Key), after.Links.ToDictionary(one => one.Key))
            select CompareLinks(owner, pair.Was, pair.Now);
        return [.. attributes, .. files, .. links];
    }

    private static string NameOf(StoredFile file) => file.Name;

    private static IEnumerable<(TKey Key, T? Was, T? Now)> Changed<TKey, T>(
        Dictionary<TKey, T> before, Dictionary<TKey, T> after)
        where TKey : notnull
        where T : class =>
        from key in before.Keys.Union(after.Keys)
        let was = before.GetValueOrDefault(key)
        let now = after.GetValueOrDefault(key)
        where !Equals(was, now)
        select (key, was, now);

    private Difference CompareLinks(PartNumber owner, DocumentLink? was, DocumentLink? now)
    {
        var documentId = (now ?? was)!.DocumentId;
        var document = numbers.Find(documentId) ?? ReadableNumbers.Restricted;
        return new(DifferenceKind.Link, owner.Text, document, Describe(was), Describe(now))
        {
            Masters = [documentId],
            Versions = [.. new[] { was?.VersionId, now?.VersionId }.OfType<VersionId>()],
        };
    }

    private string Describe(DocumentLink? link) => link switch
    {
        null => "",
        { VersionId: { } id } when documents.TryGetValue(id, out var revision) => $"described by {revision}",
        { VersionId: not null } => "described by a revision that you may not read",
        _ => "references",
    };

    private IEnumerable<Difference> CompareLines(PartNumber owner, LinePair pair)
    {
        var child = numbers.Find(pair.ChildId);
        List<Difference> differences =
        [
            .. LinePairs.Compare(owner.Text, child ?? ReadableNumbers.Restricted, pair, numbers),
            .. Unworded(owner, child ?? ReadableNumbers.Restricted, pair),
        ];
        return differences.Select(one => (child is null ? one with { Before = "", After = "" } : one).Naming(pair));
    }

    /// <summary>What is signed of a line, though it reads the same on both sides.</summary>
    private IEnumerable<Difference> Unworded(PartNumber owner, string child, LinePair pair)
    {
        if (pair is not ({ } was, { } now))
        {
            yield break;
        }

        if (was.Designators != now.Designators
            && DesignatorList.Sorted(was.Designators).SequenceEqual(DesignatorList.Sorted(now.Designators)))
        {
            yield return new(DifferenceKind.Designators, owner.Text, child, was.Designators, now.Designators);
        }

        IEnumerable<MasterId> Hidden(Line line) => line.Substitutes.Ids.Where(id => !numbers.Has(id));
        if (!Hidden(was).SequenceEqual(Hidden(now)))
        {
            yield return new(DifferenceKind.Restricted, owner.Text, child, "", "");
        }
    }
}
