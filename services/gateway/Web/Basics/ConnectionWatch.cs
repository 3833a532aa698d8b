using Microsoft.AspNetCore.Components.Server.Circuits;

namespace Plm.Gateway.Web.Basics;

/// <summary>A tab that has lost its connection is kept for some minutes, and reads nothing meanwhile.</summary>
internal sealed class ConnectionWatch(IServiceProvider services) : CircuitHandler
{
    private bool _isDown;

    public override Task OnConnectionDownAsync(Circuit circuit, CancellationToken cancellationToken) => SetAsync(true);

    public override Task OnConnectionUpAsync(Circuit circuit, CancellationToken cancellationToken) => SetAsync(false);

    /// <summary>The session cannot be made before the first page is, so it is asked for late.</summary>
    private Task SetAsync(bool isDown)
    {
        if (isDown != _isDown)
        {
            _isDown = isDown;
            services.GetRequiredService<LiveUpdates>().Hold(isDown);
        }

        return Task.CompletedTask;
    }
}
