using Plm.Versioning.Objects;
using Plm.Versioning.Structures;
using Plm.Versioning.V1;

namespace Plm.Versioning.Iterations;

/// <summary>A link to a document: to one of its versions or, with 0 for that, to whichever is its latest.</summary>
internal sealed record DocumentLink(LinkKind Kind, long DocumentId, long VersionId)
{
    public (LinkKind, long) Key => (Kind, DocumentId);

    public ObjectRef Document => VersionId != 0 ? ObjectRef.ToVersion(VersionId) : ObjectRef.ToMaster(DocumentId);
}

/// <summary>
/// All that an iteration holds. The lines are null when they were not loaded, and are then left alone.
/// </summary>
internal sealed record Content(
    AttributeSet Attributes, List<AttachedFile> Files, List<DocumentLink> Links, List<BomLine>? Lines)
{
    /// <summary>The masters that its lines and links name.</summary>
    public IEnumerable<long> MasterIds =>
        (Lines ?? []).SelectMany(line => line.Parts).Concat(Links.Select(link => link.DocumentId));

    /// <summary>Whether both hold the same, in any order.</summary>
    public bool HasSame(Content other) => Attributes == other.Attributes
        && Files.ToHashSet().SetEquals(other.Files)
        && Links.ToHashSet().SetEquals(other.Links)
        && Lines!.CountBy(line => line with { Id = 0 })
        .ToHashSet().SetEquals(other.Lines!.CountBy(line => line with { Id = 0 }));

    /// <summary>The same, with other ids in place of some masters' and versions'.</summary>
    public Content Renamed(Dictionary<long, long> ids)
    {
        long Of(long id) => ids.GetValueOrDefault(id, id);
        return this with
        {
            Links = Links.ConvertAll(link => new DocumentLink(link.Kind, Of(link.DocumentId), Of(link.VersionId))),
            Lines = Lines?.ConvertAll(line =>
                line with { ChildId = Of(line.ChildId), Substitutes = IdSet.Of(line.Substitutes.Ids.Select(Of)) }),
        };
    }
}
