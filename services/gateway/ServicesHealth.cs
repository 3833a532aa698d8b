using Grpc.Core;
using Grpc.Health.V1;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Plm.Gateway;

/// <summary>The system is ready when a replica of every service is.</summary>
internal sealed class ServicesHealth(Peers peers) : IHealthCheck
{
    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        var serving = await Task.WhenAll(
            ApiCatalog.Services.Select(service => IsServingAsync(service, cancellationToken)));
        return serving.Contains(false) ? HealthCheckResult.Unhealthy() : HealthCheckResult.Healthy();
    }

    private async Task<bool> IsServingAsync(string service, CancellationToken cancellation)
    {
        try
        {
            var answer = await new Health.HealthClient(peers.ChannelTo(service))
                .CheckAsync(new(), deadline: DateTime.UtcNow.AddSeconds(5), cancellationToken: cancellation);
            return answer.Status == HealthCheckResponse.Types.ServingStatus.Serving;
        }
        catch (RpcException)
        {
            return false;
        }
    }
}
