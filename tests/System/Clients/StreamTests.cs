using Grpc.Net.Client;
using Plm.Change.V1;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Clients;

public sealed class StreamTests
{
    [Fact]
    public async Task Large_answers_come_whole_to_a_client_that_takes_only_small_messages()
    {
        const int count = 3000;
        var scene = await Scene.OnAsync();
        await scene.ImportAsync(
            [.. Enumerable.Range(0, count).SelectMany(n => new[] { $"Wide L{n} 1", $"U{n} Screw 1" })]);
        using var channel = Connect(scene, largestMessage: 50_000);
        var client = new StructureService.StructureServiceClient(channel);
        var signedIn = new Grpc.Core.CallOptions([new("authorization", $"Bearer {scene.Server.AdminToken}")]);
        var wide = new Structure { Top = scene.Ref("Wide") };

        var totals = await client.GetTotalsAsync(new() { Structure = wide }, signedIn);
        var uses = await client.WhereUsedAsync(new() { Part = scene.Ref("Screw") }, signedIn);
        var diff = await client.DiffStructuresAsync(
            new() { Before = new() { Top = scene.Ref("Screw") }, After = wide }, signedIn);
        var lines = await client.ListLinesAsync(new() { Parents = { wide.Top } }, signedIn);
        var added = await client.DiffVersionsAsync(
            new() { Pairs = { new VersionPair { AfterId = lines.Lines[0].VersionId } } }, signedIn);

        Assert.Equal((count, count, count), (totals.Totals.Count, uses.Uses.Count, diff.Differences.Count));
        Assert.Equal(Enumerable.Range(0, count).Select(n => scene[$"~L{n}"]), lines.Lines.Select(l => l.Line.Child));
        Assert.Equal(count, added.Differences.Count);

        await scene.OpenAsync("CN", affected: "Screw");
        await scene.AddAsync("CN", "Wide");
        using var wider = Connect(scene, largestMessage: 200_000);
        var changes = new ChangeService.ChangeServiceClient(wider);
        var impact = await changes.AnalyzeImpactAsync(new() { Change = scene.Ref("CN") }, signedIn);
        var preview = await changes.PreviewReleaseAsync(
            new() { Change = scene.Ref("CN"), WithoutEndItems = true }, signedIn);

        Assert.Equal(count, impact.Trace.Objects.Count(one => one.Relation == Relation.Assembly));
        Assert.Equal(
            [DifferenceKind.Revised, .. Enumerable.Repeat(DifferenceKind.Added, count)],
            preview.Differences.Select(difference => difference.Kind));
        Assert.Equal((count, 2), (preview.Problems.Count, preview.Effects.Count));
        Assert.All([impact.CalculateSize(), preview.CalculateSize()], size => Assert.True(size > 200_000));
    }

    private static GrpcChannel Connect(Scene scene, int largestMessage) => GrpcChannel.ForAddress(
        scene.Server.Addresses.GrpcUrl,
        new() { MaxReceiveMessageSize = largestMessage, HttpHandler = new SocketsHttpHandler { UseProxy = false } });
}
