using Google.Protobuf;
using Plm.Change.V1;

namespace Plm.Change.Storage;

/// <summary>The previews that were signed for, and those of the releases that were made.</summary>
internal static class PreviewStore
{
    public static Task AddSignedAsync(
        Session session, string phase, string basis, string digest, PreviewReleaseResponse preview) =>
        session.ExecuteAsync($"""
            INSERT INTO signed_previews VALUES ({phase}, {basis}, {digest}, {preview.ToByteArray()})
            ON CONFLICT DO NOTHING
            """);

    public static Task<PreviewReleaseResponse?> FindSignedAsync(Session session, string phase, string basis) =>
        FindAsync(session, $"SELECT preview FROM signed_previews WHERE phase = {phase} AND basis = {basis}");

    public static Task KeepReleasedAsync(Session session, long itemId, PreviewReleaseResponse preview) =>
        session.ExecuteAsync($"""
            INSERT INTO released_previews VALUES ({itemId}, {preview.ToByteArray()})
            ON CONFLICT (item_id) DO UPDATE SET preview = excluded.preview
            """);

    public static Task<PreviewReleaseResponse?> FindReleasedAsync(Session session, long itemId) =>
        FindAsync(session, $"SELECT preview FROM released_previews WHERE item_id = {itemId}");

    private static async Task<PreviewReleaseResponse?> FindAsync(Session session, Sql query) =>
        (await session.QueryAsync(query, row => row.Message("preview", PreviewReleaseResponse.Parser)))
            .SingleOrDefault();
}
