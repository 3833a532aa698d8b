using Plm.Platform.Data;
using Plm.Platform.Events;

namespace Plm.Tests.Platform;

public sealed class BatcherTests
{
    [Fact]
    public async Task A_question_never_joins_a_batch_that_has_been_asked_nor_shares_its_failure()
    {
        var (asked, failing) = (new TaskCompletionSource(), new TaskCompletionSource<string>());
        var batcher = new Batcher<int, string>(
            batch => asked.TrySetResult() ? failing.Task : Task.FromResult(string.Join(' ', batch)));
        var first = batcher.AskAsync(1, default);
        await asked.Task;

        Task<string>[] later = [batcher.AskAsync(2, default), batcher.AskAsync(3, default)];
        failing.SetException(new IOException());

        await Assert.ThrowsAsync<IOException>(() => first);
        Assert.Equal(["2 3", "2 3"], await Task.WhenAll(later));
    }
}
