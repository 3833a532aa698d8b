using System.Text.Json;
using Plm.Effectivity.Model;

namespace Plm.Effectivity.Storage;

internal static class FormatStore
{
    public static Task LockAsync(Session session) => session.LockAsync("formats");

    public static Task<List<FormatRule>> LoadAsync(Session session) =>
        session.QueryAsync(
            $"SELECT rule FROM formats", row => JsonSerializer.Deserialize<FormatRule>(row.Text("rule"))!);

    public static Task ReplaceAllAsync(Session session, List<FormatRule> rules) => session.ExecuteAsync($"""
        WITH gone AS (DELETE FROM formats)
        INSERT INTO formats SELECT unnest({rules.Column(rule => JsonSerializer.Serialize(rule))})::jsonb
        """);
}
