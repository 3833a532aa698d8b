using System.Text.Json;
using Plm.Change.Model;

namespace Plm.Change.Storage;

internal static class SettingsStore
{
    public static Task LockAsync(Session session) => session.LockAsync("settings");

    public static async Task<Settings> LoadAsync(Session session) =>
        JsonSerializer.Deserialize<Settings>((await session.ScalarAsync<string>($"SELECT body FROM settings"))!)!;

    public static Task SaveAsync(Session session, Settings settings) =>
        session.ExecuteAsync($"UPDATE settings SET body = {JsonSerializer.Serialize(settings)}::json");
}
