using System.Text.Json;
using Plm.Change.Model;

namespace Plm.Change.Storage;

/// <summary>The causes of the last release that was refused to a version's process.</summary>
internal static class RefusalStore
{
    public static Task PutAsync(Session session, long versionId, List<RefusedCause> causes) =>
        session.ExecuteAsync($"""
            INSERT INTO refusals VALUES ({versionId}, {JsonSerializer.Serialize(causes)})
            ON CONFLICT (version_id) DO UPDATE SET causes = excluded.causes
            """);

    public static async Task<List<RefusedCause>> OfAsync(Session session, long versionId)
    {
        var json = await session.ScalarAsync<string>($"SELECT causes FROM refusals WHERE version_id = {versionId}");
        return json is null ? [] : JsonSerializer.Deserialize<List<RefusedCause>>(json)!;
    }
}
