using System.Net;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Plm.Platform.Events;

namespace Plm.Tests.Clients;

public sealed class RestTests
{
    [Fact]
    public async Task Every_route_reaches_its_service_and_no_internal_one_is_served()
    {
        using var http = (await Servers.GetAsync(Serving.OneProcess)).Http("");

        foreach (var rpc in ApiCatalog.Rpcs.Values.Where(rpc => rpc.Audience != Audience.Anonymous))
        {
            using var answer = await http.PostAsync(rpc.Route, new StringContent(""));
            Assert.Equal(
                (rpc.Route, rpc.Audience == Audience.Internal ? HttpStatusCode.NotFound : HttpStatusCode.Unauthorized),
                (rpc.Route, answer.StatusCode));
        }
    }

    [Theory]
    [InlineData("object/check-out", """{"objects": [{"number": "no-such"}]}""", 404, "NOT_FOUND")]
    [InlineData("object/no-such-call", "", 404, "NOT_FOUND")]
    [InlineData("structure/get-totals?top.number=A", "", 400, "INVALID_FIELD")]
    [InlineData("structure/get-totals", "{}", 400, "INVALID_FIELD")]
    [InlineData("structure/get-totals?structure.configuration.effectivity.kind=date&structure.top.number=no-such"
        + "&structure.configuration.effectivity.ranges=2027-01-01", "", 404, "NOT_FOUND")]
    [InlineData("object/check-out", """{"objects": 3""", 400, "INVALID_FIELD")]
    [InlineData("object/check-out", """{"object": []}""", 400, "INVALID_FIELD")]
    [InlineData("object/check-out?objects=1", "", 400, "INVALID_FIELD")]
    public async Task A_refusal_has_its_status_and_reason(string route, string body, int status, string reason)
    {
        var server = await Servers.GetAsync(Serving.OneProcess);
        using var http = server.Http(server.AdminToken);

        using var answer = await http.PostAsync($"/v1/{route}", new StringContent(body));

        Assert.Equal(status, (int)answer.StatusCode);
        Assert.EndsWith(
            reason, (string)JsonNode.Parse(await answer.Content.ReadAsStringAsync())["error"]["details"][0]["reason"]);
    }

    [Fact]
    public async Task A_write_is_not_taken_by_GET()
    {
        var server = await Servers.GetAsync(Serving.OneProcess);
        using var http = server.Http(server.AdminToken);

        using var answer = await http.GetAsync("/v1/object/check-out");

        Assert.Equal(HttpStatusCode.MethodNotAllowed, answer.StatusCode);
        Assert.Equal(["POST"], answer.Content.Headers.Allow);
        Assert.Contains("POST", (string)JsonNode.Parse(await answer.Content.ReadAsStringAsync())["error"]["message"]);
    }

    [Theory, BothWays]
    public async Task A_file_goes_up_and_comes_down_as_plain_bytes_that_no_browser_runs(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        using var http = scene.Server.Http(scene.Server.AdminToken);
        var bytes = new byte[35_000_000];
        new Random(1).NextBytes(bytes);
        await scene.CreateAsync("A");
        await scene.CheckOutAsync("A");

        using var upload = await http.PostAsync(
            scene["/v1/file/upload-file?object.number=~A&file.name=a.html"], new ByteArrayContent(bytes));
        Assert.True(upload.IsSuccessStatusCode, await upload.Content.ReadAsStringAsync());
        await scene.CheckInAsync("A");
        using var download = await http.GetAsync(scene["/v1/file/download-file?object.number=~A&name=a.html"]);

        Assert.Equal(SHA256.HashData(bytes), SHA256.HashData(await download.Content.ReadAsByteArrayAsync()));
        Assert.Equal("application/octet-stream", download.Content.Headers.ContentType.MediaType);
        Assert.Equal("attachment", download.Content.Headers.ContentDisposition.DispositionType);
    }

    [Fact]
    public async Task Reflection_lists_the_public_services_and_health_says_that_they_serve()
    {
        var server = await Servers.GetAsync(Serving.OneProcess);
        using var call = new Grpc.Reflection.V1.ServerReflection.ServerReflectionClient(
            Grpc.Net.Client.GrpcChannel.ForAddress(server.Addresses.GrpcUrl)).ServerReflectionInfo();

        await call.RequestStream.WriteAsync(new() { ListServices = "" });
        await call.ResponseStream.MoveNext(default);
        var health = await new Grpc.Health.V1.Health.HealthClient(server.Admin.Invoker).CheckAsync(new());

        var names = call.ResponseStream.Current.ListServicesResponse.Service.Select(service => service.Name).ToList();
        Assert.Contains("plm.change.v1.ChangeService", names);
        Assert.DoesNotContain("plm.versioning.v1.StampService", names);
        Assert.Equal("Serving", $"{health.Status}");
    }
}
