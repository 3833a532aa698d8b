using Grpc.Core;

namespace Plm.Platform.Identity;

/// <summary>Who is asking, and until when they wait.</summary>
public sealed record Call
{
    public const string SystemUser = "system";

    /// <summary>The user, or for a service the user on whose behalf it works. Empty when anonymous.</summary>
    public required string User { get; init; }

    /// <summary>One of our services is calling, and has made its own access checks.</summary>
    public bool IsService { get; init; }

    public bool IsAdministrator { get; init; }

    /// <summary>The user may not read the directory. See <see cref="Insiders"/>.</summary>
    public bool IsOutsider { get; init; }

    /// <summary>The policy revision that was current after the call began.</summary>
    public long PolicyRevision { get; init; }

    /// <summary>The user's bearer token.</summary>
    public string Token { get; init; } = "";

    /// <summary>Shared by a write and all the calls and events that it leads to.</summary>
    public Guid? Correlation { get; init; }

    public DateTime Deadline { get; init; } = DateTime.MaxValue;

    public CancellationToken Cancellation { get; init; }

    /// <summary>Where a call says what it is about to hold. A worker has none.</summary>
    public MemoryBudget.Share? Memory { get; init; }

    public static Call Of(ServerCallContext context)
    {
        var call = context.GetHttpContext().Features.Get<Call>()
            ?? throw new InvalidOperationException($"{context.Method} was reached without authentication.");
        return call with { Deadline = context.Deadline, Cancellation = context.CancellationToken };
    }

    public static Call System(CancellationToken cancellation) => System(SystemUser, cancellation);

    public static Call System(string actor, CancellationToken cancellation) =>
        new() { User = actor, IsService = true, IsAdministrator = true, Cancellation = cancellation };

    /// <summary>
    /// The same call with every right, for reading what a decision needs but the caller is not shown.
    /// </summary>
    public Call Elevated() =>
        System(User, Cancellation) with { Deadline = Deadline, Correlation = Correlation, Memory = Memory };

    /// <summary>Leaves out the token, so that it cannot reach a log.</summary>
    public override string ToString() => User;
}
