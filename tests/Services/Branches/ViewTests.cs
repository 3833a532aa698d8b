using Plm.Client;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Branches;

public sealed class ViewTests
{
    private const string Shop = "Manufacturing";

    [Fact]
    public async Task Views_are_inserted_between_two_or_above_all_children()
    {
        var scene = await Scene.OnAsync();
        var views = scene.Admin.Views;
        await views.CreateViewAsync(new() { Name = scene["~root"] });
        await views.CreateViewAsync(new() { Name = scene["~a"], Parent = scene["~ROOT"] });
        await views.CreateViewAsync(new() { Name = scene["~b"], Parent = scene["~root"] });
        await views.CreateViewAsync(new() { Name = scene["~mid"], Parent = scene["~root"], Child = scene["~a"] });
        await scene.RunAsync("view create ~all --parent ~root --above-all");
        async Task<(bool, bool, bool)> RelateAsync(string view, string other) =>
            await views.RelateViewsAsync(new() { View = scene[view], Other = scene[other] }) is var answer
                ? (answer.Above, answer.Below, answer.SameTree)
                : default;

        var listed = (await views.ListViewsAsync(new() { Names = { scene["~a"], scene["~all"] } })).Views;
        var roots = (await views.ListViewsAsync(new() { OnlyRoots = true })).Views.Select(
            view => scene.Plain(view.Name));

        Assert.Equal(["mid", "all", "root"], listed[0].Ancestors.Select(scene.Plain));
        Assert.Equal(["b", "mid"], listed[1].Children.Select(scene.Plain));
        Assert.Equal(["b", "mid", "a"], listed[1].Descendants.Select(scene.Plain));
        Assert.Equal(["Design", "root"], roots.Where(name => name is "Design" or Shop or "root" or "all"));
        Assert.Equal((true, false, true), await RelateAsync("~a", "~root"));
        Assert.Equal((false, true, true), await RelateAsync("~root", "~a"));
        Assert.Equal((false, false, true), await RelateAsync("~a", "~b"));
        Assert.Equal((false, false, false), await RelateAsync("~a", Shop));
        await RefusedAsync(ErrorReason.AlreadyExists, views.CreateViewAsync(new() { Name = "design" }));
        await RefusedAsync(
            ErrorReason.InvalidField,
            views.CreateViewAsync(new() { Name = scene["~x"], Parent = scene["~root"], Child = scene["~a"] }));
    }

    [Theory]
    [InlineData(ViewStart.Merged, "P/B.A X/A*5 Kit/A")]
    [InlineData(ViewStart.Upstream, "P/B.A X/A*5 Y/A")]
    [InlineData(ViewStart.Previous, "P/B.A X/A Kit/A")]
    public async Task A_new_view_version_keeps_both_sides_edits_unless_one_is_asked_for(
        ViewStart start, string expected)
    {
        var scene = await RestructuredAsync();
        await scene.ReviseAsync("P");
        await scene.EditAsync("P", LineOperation.Set, "X", "5");
        var behind = Assert.Single(await OutOfDateAsync(scene));
        Assert.Equal(
            ("A.A", "B", "5 ea"),
            (behind.Object.Revision, behind.Upstream.Revision, behind.Differences.Single().After));
        Assert.True((await scene.RowsAsync("P", new() { View = Shop }))[0].OutOfDate);

        await BranchAsync(scene, start);

        Assert.Equal(expected, await scene.ShapeAsync("P", new() { View = Shop }));
        Assert.Equal("P/B X/A*5 Y/A", await scene.ShapeAsync("P"));
        Assert.Empty(await OutOfDateAsync(scene));
    }

    [Fact]
    public async Task An_edit_against_the_views_removal_is_a_conflict_that_a_choice_settles()
    {
        var scene = await RestructuredAsync();
        await scene.ReviseAsync("P");
        await scene.EditAsync("P", LineOperation.Set, "Y", "2");

        var conflict = Assert.Single((await RefusedAsync(ErrorReason.Conflict, BranchAsync(scene))).Problems());
        await scene.RunAsync($"view branch {Shop} ~P --choose {conflict.Split(": ")[0]}=theirs");

        Assert.EndsWith("was 1 ea of Y; ours is nothing; theirs is 2 ea of Y.", scene.Plain(conflict));
        Assert.Equal("P/B.A X/A Kit/A Y/A*2", await scene.ShapeAsync("P", new() { View = Shop }));
    }

    [Fact]
    public async Task A_view_has_its_own_revisions_and_ranges_and_catches_up_by_a_merge()
    {
        var scene = await RestructuredAsync();
        var shop = new ObjectRef(scene.Ref("P")) { View = Shop };
        await scene.EditAsync("P", LineOperation.Set, "X", "3");
        Assert.Single(await OutOfDateAsync(scene));
        await scene.RunAsync($"merge ~P --view {Shop} --from A");
        Assert.Empty(await OutOfDateAsync(scene));
        async Task ReleaseAsync(ObjectRef version, string serials)
        {
            await scene.Admin.Lifecycle.SetStateAsync(
                new() { Objects = { version }, State = "released", Recursive = true });
            await scene.Admin.Effectivity.SetEffectivityAsync(
                new() { Objects = { version }, Effectivity = scene.Serial("P", serials) });
        }

        await ReleaseAsync(scene.Ref("P"), "1-");
        await ReleaseAsync(shop, "10-");
        await scene.Admin.Objects.ReviseAsync(new() { Objects = { shop } });
        await ReleaseAsync(shop, "50-");
        async Task<string> TopAsync(string view, string serial) =>
            (await scene.RowsAsync("P", new() { View = view, Effectivity = scene.Serial("P", serial) }))[0].Revision;

        string[] picks =
            [await TopAsync(Shop, "9"), await TopAsync(Shop, "49"), await TopAsync(Shop, "50"), await TopAsync(
                "", "50")];
        Assert.Equal(["A", "A.A", "A.B", "A"], picks);
        Assert.Equal("1-", (await scene.GetAsync("P")).Effectivities.Single().Ranges);
    }

    [Fact]
    public async Task Only_views_below_that_do_not_have_the_version_yet_are_eligible()
    {
        var scene = await Scene.OnAsync();
        var viewer = await scene.UserAsync("viewer", "viewers");
        await scene.Admin.Views.CreateViewAsync(new() { Name = scene["~root"] });
        await scene.Admin.Views.CreateViewAsync(new() { Name = scene["~a"], Parent = scene["~root"] });
        await scene.Admin.Views.CreateViewAsync(new() { Name = scene["~b"], Parent = scene["~root"] });
        await scene.RunAsync("create ~P --view ~root");
        await scene.CreateTypedAsync("Doc", "document");
        async Task<string> EligibleAsync(ObjectRef version) => scene.Plain(
            string.Join(' ', (await scene.Admin.Views.ListEligibleViewsAsync(new() { Object = version })).Views));
        CreateViewVersionsRequest Into(string view) => new() { Objects = { scene.Ref("P") }, View = scene[view] };

        Assert.Equal(("a b", ""), (await EligibleAsync(scene.Ref("P")), await EligibleAsync(scene.Ref("Doc"))));
        await RefusedAsync(ErrorReason.NotAuthorized, viewer.Client.Views.CreateViewVersionsAsync(Into("~a")));
        await scene.Admin.Views.CreateViewVersionsAsync(Into("~a"));
        Assert.Equal(("b", ""), (await EligibleAsync(scene.Ref("P")), await EligibleAsync(scene.Ref("P", "A.A"))));
        await RefusedAsync(ErrorReason.WrongState, scene.Admin.Views.CreateViewVersionsAsync(Into("~a")));
        await scene.Admin.Views.CreateViewVersionsAsync(Into("~b"));
        Assert.Contains(
            "several views", (await RefusedAsync(ErrorReason.InvalidField, scene.GetAsync("P", "A.A"))).Message);
        await RefusedAsync(ErrorReason.InUse, scene.DeleteAsync("P"));
    }

    /// <summary>Design has X and Y. Manufacturing has a kit in place of Y.</summary>
    private static async Task<Scene> RestructuredAsync()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("P X 1", "P Y 1");
        await scene.CreateAsync("Kit");
        await BranchAsync(scene);
        var shop = new ObjectRef(scene.Ref("P")) { View = Shop };
        await scene.Admin.Objects.CheckOutAsync(new() { Objects = { shop } });
        await scene.Admin.Structures.EditLinesAsync(new(scene.Edit("P", LineOperation.Remove, "Y")) { Parent = shop });
        await scene.Admin.Structures.EditLinesAsync(new(scene.Edit("P", LineOperation.Add, "Kit")) { Parent = shop });
        await scene.Admin.Objects.CheckInAsync(new() { Objects = { shop } });
        return scene;
    }

    private static async Task BranchAsync(Scene scene, ViewStart start = default) => await scene.Admin.Views
        .CreateViewVersionsAsync(new() { Objects = { scene.Ref("P") }, View = Shop, Start = start });

    private static async Task<IEnumerable<OutOfDate>> OutOfDateAsync(Scene scene) =>
        (await scene.Admin.Views.ListOutOfDateAsync(new() { PageSize = Pages.Largest })).Versions
            .Where(one => one.Object.Number == scene["~P"]);

    [Fact]
    public async Task An_export_of_a_view_goes_back_only_into_that_view()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1", "A C 1");
        await scene.RunAsync($"view branch {Shop} ~A");
        var lines = (await scene.RunAsync($"bom ~A --view {Shop} --format csv")).Split('\n')
            .Where(line => !line.Contains(scene["~C"]));
        var file = scene.File(string.Join('\n', lines));

        var refusal = await Assert.ThrowsAsync<PlmException>(
            () => scene.Admin.Imports.ImportBomAsync(file).ResponseAsync);
        await scene.Admin.Imports.ImportBomAsync(new(file) { View = Shop });

        Assert.Contains("Name the view", Assert.Single(refusal.Problems));
        Assert.Equal("view", Assert.Single(refusal.Suggestions()).Field);
        Assert.Equal("A/A B/A C/A", await scene.ShapeAsync("A"));
        Assert.Equal("A/A.A B/A", await scene.ShapeAsync("A", new() { View = Shop }));
    }
}
