using Plm.Lifecycle.V1;

namespace Plm.Lifecycle.Storage;

/// <summary>Which release each approving signature was for.</summary>
internal static class SignedPreviewStore
{
    /// <summary>The digests are by version id, and the key is the signature's.</summary>
    public static Task AddAsync(Session session, string key, Dictionary<long, string> digests) =>
        session.ExecuteAsync($"""
            INSERT INTO signed_previews
            SELECT {key}, * FROM unnest({digests.Keys.ToArray()}, {digests.Values.ToArray()})
            ON CONFLICT DO NOTHING
            """);

    /// <summary>Each signer's last, in the phase that is given for each version's id.</summary>
    public static Task<List<SignedPreview>> StandingAsync(Session session, IDictionary<long, string> phases) =>
        session.QueryAsync(
            $"""
            SELECT DISTINCT ON (version_id, signer) version_id, body::json ->> 'signer' AS signer, digest
            FROM signatures JOIN signed_iterations ON signature_id = id JOIN signed_previews USING (key, version_id)
            WHERE (version_id, phase) IN (SELECT * FROM unnest({phases.Keys.ToArray()}, {phases.Values.ToArray()}))
            ORDER BY version_id, signer, id DESC
            """,
            row => new SignedPreview
            {
                VersionId = row.Id("version_id"),
                Signer = row.Text("signer"),
                Digest = row.Text("digest"),
            });
}
