namespace Plm.Gateway.Web.Basics;

/// <summary>The digest of the preview that the user has read, for each review. A vote signs just that.</summary>
internal sealed class PreviewsRead
{
    private readonly Dictionary<long, string> _digests = [];
    private readonly HashSet<long> _answered = [];

    /// <summary>Refuses while the page has not shown the preview, since the user would sign unseen.</summary>
    public string Require(long versionId) => _digests.TryGetValue(versionId, out var digest)
        ? digest
        : throw Refuse.Invalid("Read what the release will do first. That is not shown yet.");

    public string? Find(long versionId) => _digests.GetValueOrDefault(versionId);

    public void Note(long versionId, string digest) => _digests[versionId] = digest;

    public void NoteAnswer(long versionId) => _answered.Add(versionId);

    /// <summary>Whoever has answered a review and opens its page again reads it afresh.</summary>
    public void Reopen(long versionId)
    {
        if (_answered.Remove(versionId))
        {
            Forget(versionId);
        }
    }

    public void Forget(long versionId) => _digests.Remove(versionId);
}
