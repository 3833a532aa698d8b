using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Identity;
using Microsoft.Extensions.Options;
using Plm.Access.Storage;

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
            return await PasswordStore.FindHashAsync(session, user);
        });
        var result = Hasher.VerifyHashedPassword(user, hash ?? Decoy.Value, password.Normalize());
        if (hash is null || result == PasswordVerificationResult.Failed)
        {
            return false;
        }

        await database.WriteAsync(call, session => PasswordStore.ForgetAttemptsAsync(session, user));
        return true;
    }

    public static async Task SetAsync(Session session, string user, string password)
    {
        if (password.Length is < 12 or > 256)
        {
            throw Refuse.Invalid("A password must have 12 to 256 characters.");
        }

        await PasswordStore.SaveHashAsync(session, user, Hasher.HashPassword(user, password.Normalize()));
        await PasswordStore.ForgetAttemptsAsync(session, user);
    }

    /// <summary>What the log is told of a wrong password.</summary>
    public static Event FailureOf(string user) =>
        new() { Name = "sign-in-failed", Subjects = { new Subject { Type = "user", Number = user } } };

    public void Dispose() => _hashing.Dispose();

    /// <summary>Counts before the check, so that guesses sent together to several replicas all count.</summary>
    private static async Task CountAttemptAsync(Session session, string user)
    {
        var (attempts, windowEnd) = await PasswordStore.CountAttemptAsync(session, user, Window);
        if (attempts > AttemptsPerWindow)
        {
            throw Limited($"in {Math.Ceiling((windowEnd - session.Now).TotalMinutes)} minutes");
        }
    }

    private static RefusalException Limited(string when) =>
        new(ErrorReason.RateLimited, "There have been too many attempts to sign in.") { Remedy = $"Try again {when}." };
}
