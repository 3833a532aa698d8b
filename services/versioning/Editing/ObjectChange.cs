using Plm.Versioning.Catalog;

namespace Plm.Versioning.Editing;

/// <summary>A link to add or remove.</summary>
internal sealed record LinkChange(LinkKind Kind, VersionRef Document)
{
    /// <summary>The document is looked for in the owner's sandbox first, or as the owner's notice sees it.</summary>
    public VersionRef DocumentFor(Version owner) =>
        Document with { Sandbox = owner.Sandbox?.Text ?? "", NoticeId = owner.NoticeId };

    public DocumentLink Between(Version owner, Version document)
    {
        owner.RequireReaches(document);
        if (!document.Type.IsDocument || document.IdentityId == owner.IdentityId)
        {
            throw Refuse.Invalid($"A link leads to a document other than its owner, and {document.Number} is not one.");
        }

        return Kind switch
        {
            LinkKind.Describes => new(Kind, document.IdentityId, document.OriginalId ?? document.Id),
            LinkKind.References => new(Kind, document.IdentityId, VersionId: null),
            _ => throw Refuse.Field(
                "the link's kind", "describes or references", Kind == default ? "Unspecified" : $"{Kind}"),
        };
    }
}

/// <summary>An edit of the attributes, files and links of one working copy.</summary>
internal sealed record ObjectChange(
    VersionRef Object,
    IEnumerable<KeyValuePair<string, string>> Attributes,
    IReadOnlyList<string> RemoveFiles,
    IReadOnlyList<LinkChange> AddLinks,
    IReadOnlyList<LinkChange> RemoveLinks)
{
    /// <summary>Attributes as the edit's author read them.</summary>
    public IEnumerable<KeyValuePair<string, string>> SeenAttributes { get; init; } = [];

    /// <summary>The hashes of files as the edit's author read them, by name.</summary>
    public IEnumerable<KeyValuePair<string, string>> SeenFiles { get; init; } = [];

    public IEnumerable<VersionRef> DocumentsFor(Version owner) =>
        AddLinks.Concat(RemoveLinks).Select(link => link.DocumentFor(owner));

    /// <param name="content">What the working copy holds.</param>
    /// <param name="copy">The working copy.</param>
    /// <param name="type">Its type.</param>
    /// <param name="documents">What <see cref="DocumentsFor"/> names.</param>
    public ContentWithoutLines ApplyTo(ContentWithoutLines content, Version copy, KnownType type, Found documents)
    {
        DocumentLink Parse(LinkChange link) => link.Between(copy, documents[link.DocumentFor(copy)]);

        if (RemoveFiles.Except(content.Files.Select(file => file.Name)).FirstOrDefault() is { } absent)
        {
            throw Refuse.NotFound($"file on {copy.Label} called", absent);
        }

        foreach (var (name, hash) in SeenFiles.Where(file => RemoveFiles.Contains(file.Key)))
        {
            SeenValues.RequireFile(copy, content.Files, name, hash, wantedHash: "");
        }

        var added = AddLinks.Select(Parse).ToList();
        var removed = RemoveLinks.Select(link => Parse(link).Key).ToList();
        if (removed.Except(content.Links.Select(link => link.Key)).Any())
        {
            throw new RefusalException(ErrorReason.NotFound, $"{copy.Label} has no such link.");
        }

        var keptLinks = content.Links.ExceptBy(removed, link => link.Key);
        return new(
            SeenValues.Merge(copy, SeenAttributes, type.Amend(content.Attributes, Attributes), content.Attributes),
            [.. content.Files.Where(file => !RemoveFiles.Contains(file.Name))],
            [.. added.UnionBy(keptLinks, link => link.Key)]);
    }
}
