using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

public sealed class VersionTests
{
    [Theory, BothWays]
    public async Task Only_the_holder_sees_a_working_copy_and_undo_discards_it(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        var (holder, other) =
            (await scene.UserAsync("holder", "engineers"), await scene.UserAsync("other", "engineers"));
        await scene.ImportAsync("A B 2");
        await holder.Client.Objects.CheckOutAsync(new() { Objects = { scene.Ref("A") } });

        await holder.Client.Structures.EditLinesAsync(scene.Edit("A", LineOperation.Set, "B", "3"));

        Assert.Equal("A/A.1 B/A.1*3", await scene.BomAsync("A", by: holder.Client));
        Assert.Equal("A/A.1 B/A.1*2", await scene.BomAsync("A", by: other.Client));
        await RefusedAsync(ErrorReason.NotCheckedOut, other.Client.Structures.EditLinesAsync(
            scene.Edit("A", LineOperation.Remove, "B")));
        await RefusedAsync(
            ErrorReason.NotCheckedOut, other.Client.Objects.CheckInAsync(new() { Objects = { scene.Ref("A") } }));
        await RefusedAsync(
            ErrorReason.NotAuthorized, other.Client.Objects.UndoCheckOutAsync(new() { Objects = { scene.Ref("A") } }));
        await RefusedAsync(ErrorReason.CheckedOut, scene.SetStateAsync("A", "released"));
        await scene.RunAsync("undo-checkout ~A", holder.Token);
        Assert.Equal("A/A.1 B/A.1*2", await scene.BomAsync("A", by: holder.Client));
    }

    [Theory, BothWays]
    public async Task Of_50_simultaneous_check_outs_exactly_one_wins(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        await scene.CreateAsync("A");

        var won = await Task.WhenAll(Enumerable.Range(0, 50)
            .Select(_ => SucceedsAsync(
                scene.Admin.Objects.CheckOutAsync(new() { Objects = { scene.Ref("A") } }).ResponseAsync)));

        Assert.Single(won, true);
    }

    [Fact]
    public async Task A_write_to_many_is_all_or_nothing_and_refuses_a_stale_etag()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("A", "B");
        var stale = new ObjectRef(scene.Ref("B")) { Etag = (await scene.GetAsync("B")).Etag };
        await scene.EditAsync("B", LineOperation.Add, "A");

        await RefusedAsync(
            ErrorReason.Stale, scene.Admin.Objects.CheckOutAsync(new() { Objects = { scene.Ref("A"), stale } }));
        await RefusedAsync(
            ErrorReason.Stale, scene.Admin.Lifecycle.SetStateAsync(new() { Objects = { stale }, State = "released" }));
        Assert.Equal("", (await scene.GetAsync("A")).CheckedOutBy);
    }

    [Fact]
    public async Task Revising_copies_the_last_iteration_and_restarts_at_1()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 2");
        await scene.EditAsync("A", LineOperation.Set, "B", "5");
        await scene.SetStateAsync("A", "released");

        var revised = (await scene.Admin.Objects.ReviseAsync(new() { Objects = { scene.Ref("A") } })).Objects[0];

        Assert.Equal("in-work", revised.State);
        Assert.Equal("A/B.1 B/A.1*5", await scene.BomAsync("A"));
        await RefusedAsync(
            ErrorReason.WrongState, scene.Admin.Objects.ReviseAsync(new() { Objects = { scene.Ref("A", "A") } }));
    }

    [Fact]
    public async Task Numbers_are_kept_as_typed_and_unique_in_any_case()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("Größe-007 ");

        await RefusedAsync(ErrorReason.AlreadyExists, scene.CreateAsync("gRÖßE-007"));
        await RefusedAsync(ErrorReason.InvalidField, scene.CreateAsync("nul\0"));
        Assert.Equal(scene["~Größe-007"], (await scene.GetAsync("GRÖßE-007")).Number);
    }

    [Fact]
    public async Task Set_state_binds_all_but_administrators_and_is_kept_in_the_history()
    {
        var scene = await Scene.OnAsync();
        var (engineer, clerk) =
            (await scene.UserAsync("engineer", "engineers"), await scene.UserAsync("clerk", "viewers"));
        await scene.CreateAsync("A");
        await scene.RunAsync("entry add ~A --principal user:~clerk --permission set-state");
        Task SetAsync(Person who, string state) =>
            who.Client.Lifecycle.SetStateAsync(new() { Objects = { scene.Ref("A") }, State = state }).ResponseAsync;

        await RefusedAsync(ErrorReason.NotAuthorized, SetAsync(engineer, "released"));
        await SetAsync(clerk, "released");
        await RefusedAsync(ErrorReason.WrongState, SetAsync(clerk, "in-work"));
        await RefusedAsync(ErrorReason.WrongState, scene.SetStateAsync("A", "resolved"));
        await scene.SetStateAsync("A", "in-work");

        var history = await scene.Admin.Lifecycle.ListHistoryAsync(new() { Object = scene.Ref("A") });
        Assert.Equal([("in-work", "admin"), ("released", clerk.Name), ("in-work", "admin")], history.Entries.Select(
            e => (e.State, e.Actor)));
    }
}
