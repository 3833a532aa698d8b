using Microsoft.Net.Http.Headers;
using Plm.Gateway.Rest;
using Plm.Gateway.Web.Shell;
using Plm.Versioning.V1;

namespace Plm.Gateway.Web;

/// <summary>
/// Files for a browser. The cookie counts only for these reads, which another site can start but not see.
/// </summary>
internal static class Downloads
{
    private const string FileRpc = "/plm.versioning.v1.FileService/DownloadFile";

    public static void Map(WebApplication app)
    {
        var rest = ActivatorUtilities.CreateInstance<RestRoutes>(app.Services);
        void MapOne(string route, string rpc, RestResponse.Presentation? present) =>
            app.MapGet(route, (RequestDelegate)(http =>
            {
                http.Request.Headers.Authorization = $"Bearer {SessionCookies.TokenOf(http)}";
                http.Features.Set(present);
                return rest.ServeAsync(ApiCatalog.Rpcs[rpc], http);
            }));

        MapOne("/download/file", FileRpc, null);
        MapOne("/download/preview", FileRpc, (first, http) => ShowInPage((DownloadFileResponse)first, http));
        MapOne("/download/bom", "/plm.versioning.v1.ExportService/ExportBom", (first, http) =>
            SetDisposition(http, "attachment", ((ExportBomResponse)first).FileName));
    }

    /// <summary>
    /// The type that a browser may show a file as, by its first bytes. Null if it must only be saved.
    /// </summary>
    public static string? ShownTypeOf(string name, ReadOnlySpan<byte> start) => start switch
    {
        _ when start.StartsWith("%PDF-"u8) => "application/pdf",
        [0x89, (byte)'P', (byte)'N', (byte)'G', ..] => "image/png",
        [0xFF, 0xD8, 0xFF, ..] => "image/jpeg",
        _ when start.StartsWith("GIF8"u8) => "image/gif",
        { Length: >= 12 } when start.StartsWith("RIFF"u8) && start[8..].StartsWith("WEBP"u8) => "image/webp",
        _ when name.EndsWith(".svg", StringComparison.OrdinalIgnoreCase) => "image/svg+xml",
        _ => null,
    };

    /// <summary>
    /// An SVG can hold scripts, so all is sandboxed but a PDF, whose viewer refuses to run in a sandbox.
    /// </summary>
    private static void ShowInPage(DownloadFileResponse first, HttpResponse http)
    {
        const string Policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'";
        var type = ShownTypeOf(first.File.Name, first.Data.Span);
        http.Headers.ContentSecurityPolicy = type == "application/pdf"
            ? "frame-ancestors 'self'"
            : $"{Policy}; sandbox";
        if (type is not null)
        {
            http.ContentType = type;
            SetDisposition(http, "inline", first.File.Name);
        }
    }

    private static void SetDisposition(HttpResponse http, string kind, string name)
    {
        var disposition = new ContentDispositionHeaderValue(kind);
        disposition.SetHttpFileName(name);
        http.Headers.ContentDisposition = $"{disposition}";
    }
}
