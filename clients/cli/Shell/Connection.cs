using System.Net.Http.Json;
using System.Text.Json;
using Plm.Client;
using Plm.Standalone.Local;

namespace Plm.Cli.Shell;

/// <summary>The session that <c>plm login</c> keeps. The address is empty for the data folder's own server.</summary>
internal sealed record SavedSession(string Address, string Token)
{
    public const string FileName = "session.json";
}

/// <summary>Which server to talk to, and as whom.</summary>
internal sealed record Connection(DataFolder Folder, Uri Address, bool IsLocal, Invocation Invocation)
{
    public string SessionKey => IsLocal ? "" : $"{Address}";

    /// <summary>
    /// A stored token goes only to its own server. An empty PLM_TOKEN means none, and never the administrator's.
    /// </summary>
    public string Token => Invocation.Variable("PLM_TOKEN")?.Trim()
        ?? (Folder.Read<SavedSession>(SavedSession.FileName) is { } saved
            && saved.Address == SessionKey ? saved.Token : null)
        ?? (IsLocal ? Folder.AdminToken : null)
        ?? "";

    public static string DefaultFolder(Invocation invocation) => invocation.Variable("PLM_DATA") is { Length: > 0 } set
        ? set
        : Path.Combine(
            Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
            "plm");

    public static DataFolder DemoIn(DataFolder folder) => new(folder["demo"]);

    public static Connection Find(DataFolder folder, Invocation invocation)
    {
        // Where there is real data, nothing is ever sent to the demo by accident.
        folder = !folder.HasData && DemoIn(folder).Addresses is not null ? DemoIn(folder) : folder;
        var local = folder.Addresses;
        if (invocation.Variable("PLM_URL") is not { Length: > 0 } text)
        {
            return local is not null
                ? new(folder, new Uri(local.GrpcUrl), IsLocal: true, invocation)
                : throw new StartupException(
                    $"No server is running in {folder.Root}. Start one with `plm serve`, or set PLM_URL.");
        }

        var address = Uri.TryCreate(
            text.Contains("://", StringComparison.Ordinal) ? text : $"http://{text}", default, out var url)
            && url.Scheme is "http" or "https"
                ? GrpcAddressOf(url)
                : throw new UsageException(
                    $"PLM_URL must be an address such as http://127.0.0.1:5080, and '{text}' is not.");
        var isLocal = local is not null && address.IsLoopback && address.Port == new Uri(local.GrpcUrl).Port;
        return new(folder, address, isLocal, invocation);
    }

    public PlmClient Open() => Token.All(character => char.IsBetween(character, '!', '~'))
        ? new PlmClient(Address, Token)
        : throw new StartupException("The token has characters that no token has. Check PLM_TOKEN.");

    /// <summary>Without TLS, gRPC has a port of its own. The HTTP port says which, so either may be given.</summary>
    private static Uri GrpcAddressOf(Uri url)
    {
        try
        {
            using var http = new HttpClient(new SocketsHttpHandler { UseProxy = !url.IsLoopback })
            {
                Timeout = TimeSpan.FromSeconds(10),
            };
            var port = url.Scheme == "https"
                ? url.Port
                : http.GetFromJsonAsync<Dictionary<string, int>>(new Uri(url, "/.well-known/plm"))
                    .GetAwaiter().GetResult()!["grpc_port"];
            return new UriBuilder(url.Scheme, url.Host, port).Uri;
        }
        catch (Exception failure)
            when (failure is HttpRequestException or JsonException or TaskCanceledException or KeyNotFoundException)
        {
            return new UriBuilder(url.Scheme, url.Host, url.Port).Uri;
        }
    }
}
