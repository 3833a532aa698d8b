using System.Diagnostics;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Plm.Platform.Operations;

/// <summary>Follows a call through the services, their SQL and the events that it causes.</summary>
public static class Tracing
{
    private static readonly ActivitySource Source = new("Plm");

    internal static string Current => Activity.Current is { Recorded: true, Id: { } id } ? id : "";

    /// <summary>Once for each process. Null when no collector is set.</summary>
    public static IDisposable? Start(string name, PlmOptions options) => options.Traces.Length == 0
        ? null
        : Sdk.CreateTracerProviderBuilder()
            .ConfigureResource(resource => resource.AddService(name, "plm"))
            .SetSampler(new ParentBasedSampler(new IncomingCalls()))
            .AddAspNetCoreInstrumentation(calls =>
                calls.Filter = http =>
                    $"{http.Request.Path}" is ['/', 'p', 'l', 'm', '.', ..] or ['/', 'v', '1', '/', ..])
            .AddSource(Source.Name, "Npgsql", "System.Net.Http")
            .AddOtlpExporter(
                otlp => (otlp.Endpoint, otlp.Protocol) = (new(options.Traces), OtlpExportProtocol.HttpProtobuf))
            .Build();

    /// <summary>Goes on with the trace of the call that caused an event.</summary>
    internal static Activity? Continue(Event logged, ActivityKind kind) =>
        ActivityContext.TryParse(logged.TraceParent, null, isRemote: true, out var parent)
        ? Source.StartActivity($"{(kind == ActivityKind.Producer ? "publish" : "follow")} {logged.Key}", kind, parent)
        : null;

    /// <summary>The polling that workers do would otherwise start several traces each second.</summary>
    private sealed class IncomingCalls : Sampler
    {
        public override SamplingResult ShouldSample(in SamplingParameters samplingParameters) =>
            new(samplingParameters.Kind == ActivityKind.Server);
    }
}
