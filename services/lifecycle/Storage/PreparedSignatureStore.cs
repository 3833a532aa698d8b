using System.Text.Json;
using Google.Protobuf;
using Plm.Lifecycle.Model;

namespace Plm.Lifecycle.Storage;

/// <summary>Signatures that wait for their votes to be stored. Nothing else reads them.</summary>
internal static class PreparedSignatureStore
{
    public static Task AddAsync(Session session, string key, long workItemId, PreparedSignature prepared) =>
        session.ExecuteAsync($"""
            INSERT INTO prepared_signatures VALUES ({key}, {workItemId}, {prepared.Body}, {prepared.Seal},
              {JsonSerializer.Serialize(prepared.Iterations)}::json, {Pack(prepared.Signed)}, {Pack(prepared.VotedOn)})
            ON CONFLICT DO NOTHING
            """);

    /// <summary>
    /// Null when it has been taken before. An item is answered once, so its other attempts failed, and go too.
    /// </summary>
    public static async Task<PreparedSignature?> TakeAsync(Session session, string key)
    {
        var found = await session.QueryAsync(
            $"""
            WITH taken AS (
              DELETE FROM prepared_signatures
              WHERE work_item_id = (SELECT work_item_id FROM prepared_signatures WHERE key = {key}) RETURNING *)
            SELECT * FROM taken WHERE key = {key}
            """,
            row => new PreparedSignature(
                row.Text("body"),
                row.Get<byte[]>("seal"),
                JsonSerializer.Deserialize<List<SignedIteration>>(row.Text("iterations"))!,
                Event.Parser.ParseFrom(row.Get<byte[]>("signed_subjects")).Subjects,
                Event.Parser.ParseFrom(row.Get<byte[]>("voted_subjects")).Subjects));
        return found.FirstOrDefault();
    }

    private static byte[] Pack(IList<Subject> subjects) => new Event { Subjects = { subjects } }.ToByteArray();
}
