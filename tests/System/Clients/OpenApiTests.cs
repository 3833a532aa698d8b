using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Plm.Platform.Events;

namespace Plm.Tests.Clients;

public sealed class OpenApiTests
{
    [Fact]
    public async Task The_OpenAPI_document_is_valid_and_has_every_public_RPC()
    {
        var server = await Servers.GetAsync(Serving.OneProcess);
        using var http = server.Http("");
        var document = await http.GetStringAsync("/openapi.json");
        var file = server.Workspace.Write("openapi.json", document);

        await Foreign.RunAsync(
            server, "node", "-e", "require('@apidevtools/swagger-parser').validate(process.argv[1])", file);

        var routes = ApiCatalog.Rpcs.Values.Where(rpc => rpc.Audience != Audience.Internal).Select(rpc => rpc.Route)
            .Order().ToList();
        var page = await http.GetStringAsync("/api");
        Assert.Equal(routes, JsonNode.Parse(document)["paths"].AsObject().Select(path => path.Key).Order());
        Assert.All(routes, route => Assert.Contains(route, page));
        Assert.Empty(Regex.Matches(document, "(?s).{0,200}\"description\": \"\"").Select(match => match.Value));
    }
}
