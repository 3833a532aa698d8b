using Plm.Versioning.Exchange.Incoming;

namespace Plm.Versioning.Exchange.Importing;

/// <summary>Lets only a few large imports run in a replica, since each keeps a connection for long.</summary>
internal sealed class LargeImports : IDisposable
{
    private const int FewestLines = 1000;
    private const int AtOnce = 3;

    private readonly SemaphoreSlim _turns = new(AtOnce);

    public static bool Includes(IncomingStructure file) => file.LinesRead >= FewestLines;

    /// <summary>A small file needs no turn.</summary>
    public async Task<T> InTurnAsync<T>(Call call, IncomingStructure file, Func<Task<T>> write)
    {
        if (!Includes(file))
        {
            return await write();
        }

        await _turns.WaitAsync(call.Cancellation);
        try
        {
            return await write();
        }
        finally
        {
            _turns.Release();
        }
    }

    public void Dispose() => _turns.Dispose();
}
