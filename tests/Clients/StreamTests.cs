using Grpc.Net.Client;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Clients;

public sealed class StreamTests
{
    [Fact]
    public async Task Totals_differences_and_uses_come_whole_to_a_client_that_takes_only_small_messages()
    {
        const int count = 3000;
        var scene = await Scene.OnAsync();
        await scene.ImportAsync(
            [.. Enumerable.Range(0, count).SelectMany(n => new[] { $"Wide L{n} 1", $"U{n} Screw 1" })]);
        using var channel = GrpcChannel.ForAddress(
            scene.Server.Addresses.GrpcUrl,
            new() { MaxReceiveMessageSize = 50_000, HttpHandler = new SocketsHttpHandler { UseProxy = false } });
        var client = new StructureService.StructureServiceClient(channel);
        var signedIn = new Grpc.Core.CallOptions([new("authorization", $"Bearer {scene.Server.AdminToken}")]);
        var wide = new Structure { Top = scene.Ref("Wide") };

        var totals = await client.GetTotalsAsync(new() { Structure = wide }, signedIn);
        var uses = await client.WhereUsedAsync(new() { Part = scene.Ref("Screw") }, signedIn);
        var diff = await client.DiffStructuresAsync(
            new() { Before = new() { Top = scene.Ref("Screw") }, After = wide }, signedIn);

        Assert.Equal((count, count, count), (totals.Totals.Count, uses.Uses.Count, diff.Differences.Count));
    }
}
