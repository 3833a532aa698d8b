using System.Diagnostics;
using Google.Protobuf;
using Grpc.Core;

namespace Plm.Rigs.Chaos;

/// <summary>Makes the clients' calls. Each is repeated, with its request id, until a service has answered it.</summary>
internal sealed class Caller(History history, CancellationToken giveUp)
{
    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(20);

    private long _answered;
    private long _repeated;

    public static long Now => Stopwatch.GetTimestamp();

    public long Answered => _answered;

    public long Repeated => _repeated;

    public Task PauseAsync() => Task.Delay(200, giveUp);

    public Task<T> AskAsync<TRequest, T>(Func<TRequest, CallOptions, AsyncUnaryCall<T>> call, TRequest request)
        where TRequest : IMessage
    {
        request.Descriptor.FindFieldByName("request_id")?.Accessor.SetValue(request, $"{Guid.NewGuid()}");
        return AskAsync(options => call(request, options).ResponseAsync);
    }

    public async Task<T> AskAsync<T>(Func<CallOptions, Task<T>> call)
    {
        for (; ; Interlocked.Increment(ref _repeated), await PauseAsync())
        {
            try
            {
                var answer = await call(new(deadline: DateTime.UtcNow + CallTimeout));
                Interlocked.Increment(ref _answered);
                return answer;
            }
            catch (RpcException failure) when (
                failure.Reason() is ErrorReason.Unspecified or ErrorReason.Unavailable or ErrorReason.Stale)
            {
                // A connection that breaks has no details. With details and no reason, a service has failed.
                if (failure.Reason() == ErrorReason.Unspecified
                    && (failure.GetRpcStatus() is not null || failure.StatusCode == StatusCode.Unknown))
                {
                    history.Damage.Add($"{failure.Status}");
                }
            }
            catch (RpcException)
            {
                Interlocked.Increment(ref _answered);
                throw;
            }
        }
    }
}
