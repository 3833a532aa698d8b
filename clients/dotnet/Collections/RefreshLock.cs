namespace Plm.Client.Collections;

/// <summary>A refresh that stays true: no other user can write to its objects until it is disposed of.</summary>
public sealed class RefreshLock<T> : IAsyncDisposable
{
    private readonly ObjectLocks _locks;

    internal RefreshLock(RefreshReport<T> report, ObjectLocks locks)
    {
        Report = report;
        _locks = locks;
    }

    /// <summary>What was found once the objects were locked.</summary>
    public RefreshReport<T> Report { get; }

    /// <summary>When the server ends the locks, if they have not been released. Null when nothing was locked.</summary>
    public DateTimeOffset? ExpireTime => _locks.ExpireTime;

    /// <summary>Releases the locks. A reservation that the caller had before is put back as it was.</summary>
    public ValueTask DisposeAsync() => new(_locks.ReleaseAsync());
}
