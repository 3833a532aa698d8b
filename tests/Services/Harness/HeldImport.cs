using Plm.Versioning.V1;

namespace Plm.Tests.Harness;

/// <summary>An import that stands still after it has stored its new parts, as a very large one seems to.</summary>
public sealed class HeldImport : IAsyncDisposable
{
    private readonly TaskCompletionSource _reached = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _freed = new();
    private TestGuard _guard;
    private Task<ImportBomResponse> _import;

    public static async Task<HeldImport> StartAsync(Scene scene, params string[] lines)
    {
        var held = new HeldImport { _guard = await TestGuard.StartAsync(scene, "versioning", "new-version") };
        held._guard.Answer = _ =>
        {
            if (held._reached.TrySetResult())
            {
                held._freed.Task.Wait();
            }

            return new();
        };
        held._import = scene.ImportAsync(lines);
        await await Task.WhenAny(held._reached.Task, held._import);
        return held;
    }

    public Task<ImportBomResponse> FinishAsync()
    {
        _freed.TrySetResult();
        return _import;
    }

    public async ValueTask DisposeAsync()
    {
        _freed.TrySetResult();
        await _guard.DisposeAsync();
    }
}
