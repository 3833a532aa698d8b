using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Npgsql;

namespace Plm.Platform.Errors;

/// <summary>Turns exceptions into what a caller is told.</summary>
public static class Failures
{
    // Linux's ENOSPC and EDQUOT.
    private const int NoSpace = 28;
    private const int OverQuota = 122;

    /// <summary>The refusal that an exception stands for, or null when it is a fault of ours.</summary>
    public static RpcException? Translate(Exception failure) => failure switch
    {
        RefusalException refusal => refusal.ToRpcException(),
        RpcException { StatusCode: StatusCode.Cancelled or StatusCode.DeadlineExceeded } late => new(late.Status),
        RpcException peer when peer.GetRpcStatus() is { } status => status.ToRpcException(),
        RpcException { StatusCode: StatusCode.Unavailable or StatusCode.Internal } => Unavailable("A service"),
        RpcException { Status.DebugException: HttpRequestException } => Unavailable("A service"),
        OperationCanceledException => new(Status.DefaultCancelled),
        PostgresException postgres when IsLostRace(postgres) =>
            new RefusalException(ErrorReason.Stale, "Another write got in the way. Try again.").ToRpcException(),
        PostgresException postgres when IsUnstorableText(postgres) =>
            Refuse.Invalid("A text is too long, or holds a character that cannot be stored.").ToRpcException(),
        PostgresException postgres when IsOutdatedStatement(postgres) =>
            new RefusalException(ErrorReason.Unavailable, "The database has just been upgraded.")
            {
                Remedy = "Try again.",
            }.ToRpcException(),
        PostgresException { SqlState: PostgresErrorCodes.DiskFull } => FullDisk("The database's"),
        IOException when IsFullDisk(failure) => FullDisk("The server's"),
        NpgsqlException { IsTransient: true } => Unavailable("The database"),
        _ => null,
    };

    /// <summary>Whether the same work may succeed later without anyone mending anything.</summary>
    public static bool IsTransient(Exception failure) => Translate(failure)?.StatusCode
        is StatusCode.Unavailable or StatusCode.Aborted or StatusCode.DeadlineExceeded or StatusCode.Cancelled;

    public static bool IsFullDisk(Exception failure) => failure is IOException { HResult: NoSpace or OverQuota };

    public static string Describe(Exception failure) =>
        failure is RpcException rpc ? rpc.Status.Detail : failure.Message;

    public static RpcException Unavailable(string what) =>
        new RefusalException(ErrorReason.Unavailable, $"{what} cannot be reached.") { Remedy = "Try again." }
            .ToRpcException();

    /// <summary>Answers a gRPC call that never reaches a service method.</summary>
    public static void Reply(HttpResponse response, RpcException refusal)
    {
        response.StatusCode = StatusCodes.Status200OK;
        response.ContentType = "application/grpc";
        response.Headers["grpc-status"] = $"{(int)refusal.StatusCode}";
        response.Headers["grpc-message"] = Uri.EscapeDataString(refusal.Status.Detail);
        foreach (var trailer in refusal.Trailers.Where(trailer => trailer.IsBinary))
        {
            response.Headers[trailer.Key] = Convert.ToBase64String(trailer.ValueBytes);
        }
    }

    /// <summary>It counts as transient, so background work waits for room and is not set aside.</summary>
    private static RpcException FullDisk(string whose) =>
        new RefusalException(ErrorReason.Unavailable, $"{whose} disk is full.")
        {
            Remedy = "Nothing was stored. Try again when an administrator has made room.",
        }.ToRpcException();

    private static bool IsLostRace(PostgresException failure) => failure.SqlState
        is PostgresErrorCodes.SerializationFailure
        or PostgresErrorCodes.DeadlockDetected
        or PostgresErrorCodes.UniqueViolation;

    /// <summary>A prepared SELECT * fails once on each connection after a migration has added a column.</summary>
    private static bool IsOutdatedStatement(PostgresException failure) =>
        failure is { SqlState: PostgresErrorCodes.FeatureNotSupported, Routine: "RevalidateCachedQuery" };

    private static bool IsUnstorableText(PostgresException failure) => failure.SqlState
        is PostgresErrorCodes.CharacterNotInRepertoire
        or PostgresErrorCodes.UntranslatableCharacter
        or PostgresErrorCodes.ProgramLimitExceeded;
}
