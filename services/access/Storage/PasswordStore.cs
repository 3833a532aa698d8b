using System.Security.Cryptography;
using System.Text;

namespace Plm.Access.Storage;

/// <summary>The hashes of passwords, and the count of attempts to sign in under each name.</summary>
internal static class PasswordStore
{
    public static Task<string?> FindHashAsync(Session session, string user) =>
        session.ScalarAsync<string>($"SELECT hash FROM passwords WHERE user_name = {user}");

    public static Task<bool> AnyAsync(Session session) =>
        session.ScalarAsync<bool>($"SELECT true FROM passwords LIMIT 1");

    public static Task SaveHashAsync(Session session, string user, string hash) => session.ExecuteAsync($"""
        INSERT INTO passwords VALUES ({user}, {hash}) ON CONFLICT (user_name) DO UPDATE SET hash = excluded.hash
        """);

    /// <summary>Counts one more attempt. A window opens with the first attempt that finds none open.</summary>
    public static async Task<(int Attempts, DateTimeOffset WindowEnd)> CountAttemptAsync(
        Session session, string user, TimeSpan window)
    {
        await session.ExecuteAsync($"DELETE FROM sign_in_attempts WHERE window_start <= {session.Now - window}");
        var counted = await session.QueryAsync(
            $"""
            INSERT INTO sign_in_attempts AS earlier VALUES ({KeyOf(user)}, {session.Now}, 1)
            ON CONFLICT (name_hash) DO UPDATE SET attempts = earlier.attempts + 1
            RETURNING attempts, window_start
            """,
            row => (row.Get<int>("attempts"), row.Get<DateTimeOffset>("window_start") + window));
        return counted[0];
    }

    public static Task ForgetAttemptsAsync(Session session, string user) =>
        session.ExecuteAsync($"DELETE FROM sign_in_attempts WHERE name_hash = {KeyOf(user)}");

    private static byte[] KeyOf(string user) => SHA256.HashData(Encoding.UTF8.GetBytes(user));
}
