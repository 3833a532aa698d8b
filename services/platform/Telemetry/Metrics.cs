using System.Diagnostics.Metrics;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using OpenTelemetry.Metrics;

namespace Plm.Platform.Telemetry;

/// <summary>What Prometheus is told.</summary>
internal static class Metrics
{
    private static readonly Meter Meter = new("Plm");
    private static readonly Counter<long> Refusals = Meter.CreateCounter<long>("plm.refusals");
    private static readonly Histogram<double> Durations = Meter.CreateHistogram(
        "plm.call.duration", "s", null, null,
        new InstrumentAdvice<double> { HistogramBucketBoundaries = [0.005, 0.025, 0.1, 0.5, 2.5, 10, 60] });

    /// <summary>Some host of this process serves metrics, so they are worth gathering.</summary>
    public static bool AreWatched => Refusals.Enabled;

    public static void AddMetricsOf(this IServiceCollection services, PlmOptions options)
    {
        if (options.MetricsPort > 0)
        {
            services.AddOpenTelemetry()
                .WithMetrics(metrics => metrics.AddMeter(Meter.Name, "System.Runtime").AddPrometheusExporter());
        }
    }

    public static void ServeMetrics(this WebApplication app)
    {
        if (app.Services.GetRequiredService<PlmOptions>().MetricsPort is > 0 and var port)
        {
            app.UseOpenTelemetryPrometheusScrapingEndpoint(
                http => http.Connection.LocalPort == port && http.Request.Path == "/metrics");
        }
    }

    public static void RecordCall(string method, TimeSpan time) =>
        Durations.Record(time.TotalSeconds, Tag("method", method));

    public static RpcException CountRefusal(RpcException refusal)
    {
        if (AreWatched)
        {
            Refusals.Add(1, Tag("code", $"{refusal.StatusCode}"), Tag("reason", Words.Of(refusal.Reason())));
        }

        return refusal;
    }

    public static void Watch(string figure, string service, Func<long> read) =>
        Meter.CreateObservableGauge($"plm.{figure}", () => new Measurement<long>(read(), Tag("plm_service", service)));

    public static void WatchTotal(string total, string service, Func<long> read) =>
        Meter.CreateObservableCounter($"plm.{total}", () => new Measurement<long>(read(), Tag("plm_service", service)));

    private static KeyValuePair<string, object?> Tag(string name, string value) => new(name, value);
}
