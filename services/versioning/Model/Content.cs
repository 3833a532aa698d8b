namespace Plm.Versioning.Model;

/// <summary>A file on an iteration. Its bytes are kept under their hash.</summary>
internal sealed record StoredFile(string Name, string Sha256, long Size)
{
    public string Describe() => $"{Size} bytes with hash {Sha256[..12]}";
}

/// <summary>Tables and digests hold these numbers.</summary>
internal enum LinkKind
{
    /// <summary>Leads to one version of the document.</summary>
    Describes = 1,

    /// <summary>Leads to whichever version is the document's latest.</summary>
    References = 2,
}

/// <summary>A link to a document: to one of its versions or, with none, to whichever is its latest.</summary>
internal sealed record DocumentLink(LinkKind Kind, MasterId DocumentId, VersionId? VersionId)
{
    /// <summary>An iteration has at most one link with a key.</summary>
    public (LinkKind, MasterId) Key => (Kind, DocumentId);

    public VersionRef Document => VersionId is { } id ? VersionRef.To(id) : VersionRef.To(DocumentId);
}

/// <summary>What an iteration holds beside its lines, of which there may be many thousands.</summary>
internal sealed record ContentWithoutLines(
    AttributeSet Attributes, IReadOnlyList<StoredFile> Files, IReadOnlyList<DocumentLink> Links);

/// <summary>All that an iteration holds.</summary>
internal sealed record Content(
    AttributeSet Attributes,
    IReadOnlyList<StoredFile> Files,
    IReadOnlyList<DocumentLink> Links,
    IReadOnlyList<Line> Lines)
{
    public static Content Empty { get; } = new(AttributeSet.None, [], [], []);

    public ContentWithoutLines WithoutLines => new(Attributes, Files, Links);

    /// <summary>The masters that its lines and links name.</summary>
    public IEnumerable<MasterId> MasterIds =>
        Lines.SelectMany(line => line.Parts).Concat(Links.Select(link => link.DocumentId));

    /// <summary>Whether both hold the same, in any order.</summary>
    public bool HasSame(Content other) => Attributes == other.Attributes
        && Files.ToHashSet().SetEquals(other.Files)
        && Links.ToHashSet().SetEquals(other.Links)
        && CountLines().SetEquals(other.CountLines());

    /// <summary>The same, but naming other masters and versions in place of some.</summary>
    public Content Redirected(Dictionary<MasterId, MasterId> masters, Dictionary<VersionId, VersionId> versions)
    {
        MasterId Master(MasterId id) => masters.GetValueOrDefault(id, id);

        DocumentLink Link(DocumentLink link) => link with
        {
            DocumentId = Master(link.DocumentId),
            VersionId = link.VersionId is { } id ? versions.GetValueOrDefault(id, id) : null,
        };

        Line Use(Line line) => line with
        {
            ChildId = Master(line.ChildId),
            Substitutes = MasterSet.Of(line.Substitutes.Ids.Select(Master)),
        };

        return this with { Links = [.. Links.Select(Link)], Lines = [.. Lines.Select(Use)] };
    }

    private HashSet<KeyValuePair<Line, int>> CountLines() => [.. Lines.CountBy(line => line.WithoutId())];
}
