using Microsoft.Extensions.Configuration;

namespace Plm.Platform.Settings;

/// <summary>A process's settings, read from variables such as <c>Plm__Database</c>.</summary>
public sealed record PlmOptions
{
    /// <summary>The IP address to listen on.</summary>
    public string Listen { get; init; } = "127.0.0.1";

    public int GrpcPort { get; init; }

    /// <summary>The HTTP/1.1 port, or 0 for none.</summary>
    public int HttpPort { get; init; }

    /// <summary>The port of /metrics, which also answers the probes, or 0 for none.</summary>
    public int MetricsPort { get; init; }

    /// <summary>Logs a JSON object on each line, and not text.</summary>
    public bool JsonLogs { get; init; }

    /// <summary>
    /// Where OpenTelemetry traces are posted, as in http://collector:4318/v1/traces, or empty for nowhere.
    /// </summary>
    public string Traces { get; init; } = "";

    /// <summary>
    /// A folder with tls.crt, tls.key and ca.crt, for TLS between the services, or empty for cleartext.
    /// </summary>
    public string TlsFolder { get; init; } = "";

    /// <summary>How long calls under way get to finish after SIGTERM.</summary>
    public int DrainSeconds { get; init; } = 5;

    /// <summary>An Npgsql connection string.</summary>
    public string Database { get; init; } = "";

    /// <summary>An <c>amqp://</c> address, or empty for the in-memory bus.</summary>
    public string Bus { get; init; } = "";

    /// <summary>Labels messages <c>application/json</c>, for a consumer that knows no other content type.</summary>
    public bool BusPlainJson { get; init; }

    /// <summary>A StackExchange.Redis configuration string.</summary>
    public string Redis { get; init; } = "";

    /// <summary>The secret that all services share. Sealed data cannot be read without it.</summary>
    public string ServiceKey { get; init; } = "";

    /// <summary>
    /// The audit chains have had seals. One with none is then damage, and is not accepted as an earlier release's.
    /// </summary>
    public bool AuditSealed { get; init; }

    /// <summary>The first token of <c>admin</c>. A new one revokes the one before.</summary>
    public string AdminToken { get; init; } = "";

    /// <summary>Each service's gRPC addresses, as <c>host:port</c> joined by commas.</summary>
    public Dictionary<string, string> Services { get; init; } = [];

    /// <summary>How long a reservation lasts when its request does not say.</summary>
    public int ReservationMinutes { get; init; } = 120;

    public Limits Limits { get; init; } = new();

    public FileStoreOptions Files { get; init; } = new();

    public OpenIdOptions OpenId { get; init; } = new();

    public MailOptions Mail { get; init; } = new();

    public static PlmOptions FromEnvironment() =>
        new ConfigurationBuilder().AddEnvironmentVariables("Plm__").Build().Get<PlmOptions>() ?? new();

    public string[] AddressesOf(string service) => Services.TryGetValue(service, out var addresses)
        ? addresses.Split(',', StringSplitOptions.TrimEntries)
        : throw new InvalidOperationException($"Set Plm__Services__{service} to that service's host:port.");

    /// <summary>Leaves out the secrets, so that they cannot reach a log.</summary>
    public override string ToString() => $"{Listen}:{GrpcPort}";
}
