using System.Diagnostics;
using Grpc.Core;

namespace Plm.Tests.Harness;

public static class Expect
{
    /// <summary>Only ends a test that hangs. Nothing that passes waits this long.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public static Task<RpcException> RefusedAsync<T>(ErrorReason reason, AsyncUnaryCall<T> call) =>
        RefusedAsync(reason, call.ResponseAsync);

    public static async Task<RpcException> RefusedAsync(ErrorReason reason, Task call)
    {
        var refusal = await Assert.ThrowsAnyAsync<RpcException>(() => call);
        Assert.True(reason == refusal.Reason(), $"Expected {reason}, but got {refusal.Reason()}: {refusal.Status}");
        return refusal;
    }

    public static async Task<bool> SucceedsAsync(Task call)
    {
        try
        {
            await call;
            return true;
        }
        catch (RpcException refusal) when (refusal.Reason() is not (ErrorReason.Unspecified or ErrorReason.Unavailable))
        {
            return false;
        }
    }

    public static async Task UntilAsync(string what, Func<Task<bool>> condition)
    {
        using var poll = new PeriodicTimer(TimeSpan.FromMilliseconds(50));
        var waited = Stopwatch.StartNew();
        while (!await condition())
        {
            Assert.True(waited.Elapsed < Patience, $"Gave up waiting until {what}.");

            // Asking often would take the processor from what is being waited for.
            poll.Period = TimeSpan.FromMilliseconds(Math.Clamp(waited.ElapsedMilliseconds / 4, 50, 500));
            await poll.WaitForNextTickAsync();
        }
    }
}
