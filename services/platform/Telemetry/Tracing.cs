using System.Diagnostics;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Plm.Platform.Telemetry;

/// <summary>Follows a call through the services, their SQL and the events that it causes.</summary>
public static class Tracing
{
    private static readonly ActivitySource Source = new("Plm");

    internal static string Current => Activity.Current is { Recorded: true, Id: { } id } ? id : "";

    /// <summary>Once for each process. Null when no collector is set.</summary>
    public static IDisposable? Start(string name, PlmOptions options)
    {
        if (options.Traces.Length == 0)
        {
            return null;
        }

        return Sdk.CreateTracerProviderBuilder()
            .ConfigureResource(resource => resource.AddService(name, "plm"))
            .SetSampler(new ParentBasedSampler(new IncomingCalls()))
            .AddAspNetCoreInstrumentation(calls => calls.Filter = http => IsApiCall($"{http.Request.Path}"))
            .AddSource(Source.Name, "Npgsql", "System.Net.Http")
            .AddOtlpExporter(otlp =>
            {
                otlp.Endpoint = new(options.Traces);
                otlp.Protocol = OtlpExportProtocol.HttpProtobuf;
            })
            .Build();
    }

    /// <summary>Goes on with the trace of the call that caused an event.</summary>
    internal static Activity? Continue(Event logged, ActivityKind kind)
    {
        if (!ActivityContext.TryParse(logged.TraceParent, null, isRemote: true, out var parent))
        {
            return null;
        }

        var verb = kind == ActivityKind.Producer ? "publish" : "follow";
        return Source.StartActivity($"{verb} {logged.Key}", kind, parent);
    }

    private static bool IsApiCall(string path) =>
        path.StartsWith("/plm.", StringComparison.Ordinal) || path.StartsWith("/v1/", StringComparison.Ordinal);

    /// <summary>The polling that workers do would otherwise start several traces each second.</summary>
    private sealed class IncomingCalls : Sampler
    {
        public override SamplingResult ShouldSample(in SamplingParameters samplingParameters) =>
            new(samplingParameters.Kind == ActivityKind.Server);
    }
}
