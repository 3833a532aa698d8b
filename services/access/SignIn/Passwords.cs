using System.Security.Cryptography;
using System.Text;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Identity;
using Microsoft.Extensions.Options;

namespace Plm.Access.SignIn;

/// <summary>Stores and checks passwords, and limits how fast they can be guessed.</summary>
internal sealed class Passwords(Database database) : IDisposable
{
    private const int AttemptsPerWindow = 10;

    private static readonly TimeSpan Window = TimeSpan.FromMinutes(15);

    private static readonly PasswordHasher<string> Hasher =
        new(Options.Create(new PasswordHasherOptions { IterationCount = 220_000 }));

    // Checked when the user has no password, so that the time taken does not tell.
    private static readonly Lazy<string> Decoy = new(() => Hasher.HashPassword("", Secrets.Generate()));

    // Hashing is slow by design. Unchecked, a flood of sign-ins would starve every access decision.
    private readonly ConcurrencyLimiter _hashing = new(new() { PermitLimit = 1, QueueLimit = 32 });

    public async Task<bool> VerifyAsync(Call call, string user, string password)
    {
        using var turn = await _hashing.AcquireAsync(1, call.Cancellation);
        if (!turn.IsAcquired)
        {
            throw Limited("in a moment");
        }

        var hash = await database.WriteAsync(call, async session =>
        {
            await CountAttemptAsync(session, user);
            return await FindHashAsync(session, user);
        });
        var result = Hasher.VerifyHashedPassword(user, hash ?? Decoy.Value, password.Normalize());
        if (hash is null || result == PasswordVerificationResult.Failed)
        {
            return false;
        }

        await database.WriteAsync(call, session => ForgetAttemptsAsync(session, user));
        return true;
    }

    public static Task<string?> FindHashAsync(Session session, string user) =>
        session.ScalarAsync<string>($"SELECT hash FROM passwords WHERE user_name = {user}");

    public static async Task SetAsync(Session session, string user, string password)
    {
        if (password.Length is < 12 or > 256)
        {
            throw Refuse.Invalid("A password must have 12 to 256 characters.");
        }

        await session.ExecuteAsync($"""
            INSERT INTO passwords VALUES ({user}, {Hasher.HashPassword(user, password.Normalize())})
            ON CONFLICT (user_name) DO UPDATE SET hash = excluded.hash
            """);
        await ForgetAttemptsAsync(session, user);
    }

    public void Dispose() => _hashing.Dispose();

    /// <summary>Counts before the check, so that guesses sent together to several replicas all count.</summary>
    private static async Task CountAttemptAsync(Session session, string user)
    {
        await session.ExecuteAsync($"DELETE FROM sign_in_attempts WHERE window_start <= {session.Now - Window}");
        var counted = await session.QueryAsync(
            $"""
            INSERT INTO sign_in_attempts AS earlier VALUES ({KeyOf(user)}, {session.Now}, 1)
            ON CONFLICT (name_hash) DO UPDATE SET attempts = earlier.attempts + 1
            RETURNING attempts, window_start
            """,
            row => (Attempts: row.Get<int>("attempts"), Start: row.Get<DateTimeOffset>("window_start")));
        if (counted[0].Attempts > AttemptsPerWindow)
        {
            throw Limited($"in {Math.Ceiling((counted[0].Start + Window - session.Now).TotalMinutes)} minutes");
        }
    }

    private static Task<int> ForgetAttemptsAsync(Session session, string user) =>
        session.ExecuteAsync($"DELETE FROM sign_in_attempts WHERE name_hash = {KeyOf(user)}");

    private static byte[] KeyOf(string user) => SHA256.HashData(Encoding.UTF8.GetBytes(user));

    private static RefusalException Limited(string when) =>
        new(ErrorReason.RateLimited, "There have been too many attempts to sign in.") { Remedy = $"Try again {when}." };
}
