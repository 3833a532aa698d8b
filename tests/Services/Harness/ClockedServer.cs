using Microsoft.Extensions.Time.Testing;

namespace Plm.Tests.Harness;

/// <summary>A server inside the tests' process, with a clock that they move.</summary>
public sealed class ClockedServer : IAsyncLifetime
{
    public FakeTimeProvider Clock { get; } = new(DateTimeOffset.UtcNow);

    public Server Server { get; private set; }

    public async ValueTask InitializeAsync() => Server = await Server.HostEmptyAsync(new Workspace(), Clock);

    public async ValueTask DisposeAsync()
    {
        await Server.DisposeAsync();
        Server.Workspace.Dispose();
    }
}
