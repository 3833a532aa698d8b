namespace Plm.Versioning.Sandboxes;

/// <summary>Changes a refresh's picks, so that parts and the documents that describe them stay in step.</summary>
/// <param name="picks">The version that each shared object is to have.</param>
/// <param name="links">The links of every iteration that is in question.</param>
internal sealed class DocumentPairing(Dictionary<MasterId, Version> picks, ILookup<IterationId, DocumentLink> links)
{
    /// <summary>
    /// A document that describes a refreshed part goes to the latest revision that any such part names.
    /// </summary>
    public void MakeDocumentsFollow(List<Version> parts, List<Version> allowed)
    {
        var named = parts.SelectMany(part => Describers(picks[part.MasterId]))
            .Select(link => link.VersionId).ToHashSet();
        foreach (var document in allowed.Where(version => named.Contains(version.Id)))
        {
            picks[document.MasterId] = document;
        }
    }

    /// <summary>
    /// A described part goes to its latest revision that names the refreshed documents, or else stays.
    /// </summary>
    public void MakePartsFollow(List<Version> parts, List<Version> allowed)
    {
        var revisions = allowed.ToLookup(version => version.MasterId);
        foreach (var part in parts)
        {
            if (Describers(part).Any() || Describers(picks[part.MasterId]).Any())
            {
                picks[part.MasterId] = revisions[part.MasterId]
                    .LastOrDefault(version => version.View == part.View && NamesPickedDocuments(version), part);
            }
        }
    }

    private bool NamesPickedDocuments(Version part) =>
        Describers(part).All(link => link.VersionId == picks[link.DocumentId].Id);

    /// <summary>Its links to those of its describing documents that are shared too.</summary>
    private IEnumerable<DocumentLink> Describers(Version part) =>
        links[part.IterationId].Where(link => link.Kind == LinkKind.Describes && picks.ContainsKey(link.DocumentId));
}
