using Plm.Client;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

public sealed class IterationDiffTests
{
    [Fact]
    public async Task Two_iterations_differ_in_lines_attributes_files_and_links()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("types: [{ name: ~cast, parent: part, attributes: [{ name: finish, kind: text }] }]");
        await scene.CreateTypedAsync("A", "~cast");
        await scene.ImportAsync("A B 1", "A C 1");
        await scene.CreateTypedAsync("Doc", "document");
        var before = await scene.GetAsync("A");
        await scene.CheckOutAsync("A");
        await scene.RunAsync("line set ~A ~B --quantity 2");
        await scene.RunAsync("line remove ~A ~C");
        await scene.RunAsync("edit ~A --set finish=black");
        await scene.RunAsync("link add ~A ~Doc");
        await scene.Admin.UploadAsync(scene.Ref("A"), "a.txt", new MemoryStream([1]));
        await scene.CheckInAsync("A");

        var diff = await DiffAsync(scene.Admin, before, await scene.GetAsync("A"));

        Assert.Equal(
            ["B", "C", "Doc", "a.txt", "finish"],
            diff.Differences.Select(one => scene.Plain(one.Number)).Order(StringComparer.Ordinal));
        Assert.Contains(
            diff.Differences, one => one is { Kind: DifferenceKind.Quantity, Before: "1 ea", After: "2 ea" });
        Assert.False(diff.Incomplete);
        Assert.Empty((await DiffAsync(scene.Admin, before, before)).Differences);
        var fromNothing = await DiffAsync(scene.Admin, new(), before);
        Assert.Equal(2, fromNothing.Differences.Count(one => one.Kind == DifferenceKind.Added));
        await RefusedAsync(ErrorReason.InvalidField, DiffAsync(scene.Admin, before, await scene.GetAsync("B")));
    }

    [Fact]
    public async Task Only_its_holder_compares_a_working_copy_and_a_hidden_child_is_not_named()
    {
        var scene = await Scene.OnAsync();
        var viewer = (await scene.UserAsync("viewer", "viewers")).Client;
        await scene.ImportAsync("A Secret 1");
        await scene.HideAsync("Secret");
        var stored = await scene.GetAsync("A");
        await scene.CheckOutAsync("A");
        await scene.RunAsync("line set ~A ~Secret --quantity 2");
        var working = await scene.GetAsync("A");

        Assert.Single((await DiffAsync(scene.Admin, stored, working)).Differences);
        await RefusedAsync(ErrorReason.NotFound, DiffAsync(viewer, stored, working));
        await scene.CheckInAsync("A");
        var diff = await DiffAsync(viewer, stored, await scene.GetAsync("A"));
        Assert.True(diff.Incomplete);
        Assert.DoesNotMatch("Secret|2 ea", $"{diff}");
    }

    [Fact]
    public async Task An_iteration_is_compared_with_the_one_that_it_was_made_from()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1");
        await scene.SetQuantityAsync("A", "A", "B", "2");
        await scene.SetQuantityAsync("A", "A", "B", "3");
        await scene.RollBackAsync("A", to: 1);
        await scene.SetQuantityAsync("A", "A", "B", "4");
        await scene.SetQuantityAsync("A", "A", "B", "5");
        await scene.RollBackAsync("A");
        await scene.ReviseAsync("A");
        await scene.SetQuantityAsync("A", "B", "B", "6");
        var history = (await scene.Admin.Iterations.ListIterationsAsync(new() { Object = scene.Ref("A") })).Iterations;

        var steps = new List<string>();
        foreach (var iteration in history.Skip(1))
        {
            var diff = await scene.Admin.DiffFromPredecessorAsync(iteration, history);
            steps.Add(string.Concat(diff.Differences.Select(one => $"{one.Before[0]}>{one.After[0]}")));
        }

        Assert.Equal(["1>2", "2>3", "1>4", "4>5", "", "4>6"], steps);
    }

    [Fact]
    public async Task The_lines_of_an_earlier_iteration_are_listed_by_its_number()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1");
        await scene.SetQuantityAsync("A", "A", "B", "2");
        await scene.ReviseAsync("A");
        async Task<string> QuantityAsync(int iteration, params ObjectRef[] parents) => Assert.Single(
            await scene.Admin.Structures.ListLines(new() { Parents = { parents }, Iteration = iteration })
                .CollectAsync(part => part.Lines)).Line.Quantity;

        Assert.Equal("1", await QuantityAsync(1, scene.Ref("A", "A")));
        Assert.Equal("2", await QuantityAsync(1, scene.Ref("A", "B")));
        await RefusedAsync(ErrorReason.NotFound, QuantityAsync(2, scene.Ref("A", "B")));
        await RefusedAsync(ErrorReason.InvalidField, QuantityAsync(1, scene.Ref("A"), scene.Ref("B")));
    }

    private static async Task<DiffIterationsResponse> DiffAsync(
        PlmClient by, ObjectVersion before, ObjectVersion after) =>
        await by.Iterations.DiffIterationsAsync(
            new() { BeforeIterationId = before.IterationId, AfterIterationId = after.IterationId });
}
