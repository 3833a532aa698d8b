using Grpc.Health.V1;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Plm.Gateway;

/// <summary>A service is ready when one of its replicas is.</summary>
internal sealed class ServiceHealth(string service, Peers peers) : IHealthCheck
{
    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        var answer = await new Health.HealthClient(peers.ChannelTo(service))
            .CheckAsync(new(), deadline: DateTime.UtcNow.AddSeconds(4), cancellationToken: cancellationToken);
        return answer.Status == HealthCheckResponse.Types.ServingStatus.Serving
            ? HealthCheckResult.Healthy()
            : HealthCheckResult.Unhealthy();
    }
}
