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
    AttributeSet Attributes, List<AttachedFile> Files, List<DocumentLink> Links, List<BomLine>? Lines);
