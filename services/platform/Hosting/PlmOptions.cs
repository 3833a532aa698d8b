using Microsoft.Extensions.Configuration;

namespace Plm.Platform.Hosting;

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

    /// <summary>A StackExchange.Redis configuration string.</summary>
    public string Redis { get; init; } = "";

    /// <summary>The secret that all services share. Sealed data cannot be read without it.</summary>
    public string ServiceKey { get; init; } = "";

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

public sealed record Limits
{
    public int ImportLines { get; init; } = 1_000_000;

    public int ImportBytes { get; init; } = 256 * 1024 * 1024;

    public int ObjectsPerCall { get; init; } = 100_000;

    public int Levels { get; init; } = 200;

    public long ExpansionRows { get; init; } = 10_000_000;

    public long FileBytes { get; init; } = 10L * 1024 * 1024 * 1024;

    public int ConfigurationBytes { get; init; } = 16 * 1024 * 1024;

    public int AutomaticSteps { get; init; } = 10_000;

    public int PreviewComparisons { get; init; } = 200;

    /// <summary>Not a refusal: past it, versioning's cache starts afresh.</summary>
    public int CachedRevisions { get; init; } = 750_000;

    public int CallsAtOnce { get; init; } = 1000;

    public void CheckObjects(int count)
    {
        if (count > ObjectsPerCall)
        {
            throw Refuse.Limit(nameof(ObjectsPerCall), ObjectsPerCall);
        }
    }
}

public sealed record FileStoreOptions
{
    /// <summary>Holds the files or, with a bucket, only those that are being uploaded.</summary>
    public string Folder { get; init; } = "";

    public string Bucket { get; init; } = "";

    /// <summary>The address of the S3-compatible server that has the bucket.</summary>
    public string Endpoint { get; init; } = "";

    public string Region { get; init; } = "us-east-1";

    public string AccessKey { get; init; } = "";

    public string SecretKey { get; init; } = "";

    /// <summary>Leaves out the keys, so that they cannot reach a log.</summary>
    public override string ToString() => $"{Folder} {Bucket}";
}

public sealed class OpenIdOptions
{
    /// <summary>The provider's issuer address, or empty for no provider.</summary>
    public string Authority { get; init; } = "";

    public string ClientId { get; init; } = "";

    public string ClientSecret { get; init; } = "";

    public string Scopes { get; init; } = "openid profile email";

    public string UserClaim { get; init; } = "preferred_username";

    public string GroupsClaim { get; init; } = "groups";
}

public sealed class MailOptions
{
    /// <summary>The SMTP server, or empty for no mail.</summary>
    public string Host { get; init; } = "";

    public int Port { get; init; } = 587;

    /// <summary>One of starttls, tls and none.</summary>
    public string Security { get; init; } = "starttls";

    public string From { get; init; } = "";

    public string User { get; init; } = "";

    public string Password { get; init; } = "";
}
