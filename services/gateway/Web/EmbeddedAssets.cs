using Microsoft.AspNetCore.StaticFiles;

namespace Plm.Gateway.Web;

/// <summary>Serves the embedded scripts and styles. A browser asks again only when the build has changed.</summary>
internal static class EmbeddedAssets
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        var assembly = typeof(EmbeddedAssets).Assembly;
        var types = new FileExtensionContentTypeProvider();
        var build =
            new Microsoft.Net.Http.Headers.EntityTagHeaderValue($"\"{assembly.ManifestModule.ModuleVersionId}\"");
        routes.MapGet("/assets/{name}", (string name, HttpResponse response) =>
        {
            response.Headers.CacheControl = "no-cache";
            return types.TryGetContentType(name, out var type) && assembly.GetManifestResourceStream(name) is { } bytes
                ? Results.Stream(bytes, type, entityTag: build)
                : Results.NotFound();
        });
    }
}
