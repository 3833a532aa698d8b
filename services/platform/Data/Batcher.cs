namespace Plm.Platform.Data;

/// <summary>
/// Gives questions that come together one answer. A question joins only a batch that has yet to be asked, so its answer
/// is never older than it is.
/// </summary>
public sealed class Batcher<TQuestion, TAnswer>(Func<List<TQuestion>, Task<TAnswer>> ask)
{
    private readonly Lock _gate = new();
    private List<TQuestion>? _waiting;
    private Task<TAnswer>? _last;

    public Task<TAnswer> AskAsync(TQuestion question, CancellationToken cancellation)
    {
        lock (_gate)
        {
            if (_waiting is null)
            {
                _waiting = [];
                _last = RunAsync(_last ?? Task.CompletedTask, _waiting);
            }

            _waiting.Add(question);
            return _last!.WaitAsync(cancellation);
        }
    }

    private async Task<TAnswer> RunAsync(Task before, List<TQuestion> batch)
    {
        await before.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
        lock (_gate)
        {
            _waiting = null;
        }

        return await ask(batch);
    }
}
