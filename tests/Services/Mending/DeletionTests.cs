using Plm.Versioning.V1;

namespace Plm.Tests.Mending;

/// <summary>These take away what an export of the whole configuration, in another test, would name.</summary>
[Collection(typeof(Alone))]
public sealed class DeletionTests
{
    [Fact]
    public async Task A_deleted_baseline_frees_its_name_and_its_iterations_and_the_past_still_has_it()
    {
        var scene = await Scene.OnAsync();
        var engineer = await scene.UserAsync("engineer", "engineers");
        await scene.ImportAsync("A B 1", "B C 1");
        await scene.ImportAsync("B C 2");
        await scene.RunAsync("baseline create ~one ~A");
        var then = DateTime.UtcNow;
        var before = await scene.RunAsync($"bom ~A --baseline ~one --as-of {then:O}");

        await scene.RunAsync("baseline delete ~ONE", engineer.Token);

        Assert.DoesNotContain(scene["~one"], await scene.RunAsync("baseline list"));
        Assert.Contains("no baseline", (await scene.TryAsync("bom ~A --baseline ~one")).Errors);
        await scene.RollBackAsync("B");
        await scene.RunAsync("baseline create ~one ~A");
        Assert.Equal(before, await scene.RunAsync($"bom ~A --baseline ~one --as-of {then:O}"));
        Assert.NotEqual(before, await scene.RunAsync("bom ~A --baseline ~one"));
        Assert.Contains(await scene.EventsAsync("versioning"), one => one.Key == "versioning.deleted.baseline");
    }

    [Fact]
    public async Task A_baseline_stays_if_it_is_locked_or_an_open_notice_edits_it_or_the_user_may_not_delete()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "A B 1");
        var viewer = await scene.UserAsync("viewer", "viewers");
        await scene.RunAsync("baseline create ~locked ~A");
        await scene.RunAsync("baseline lock ~locked");
        await scene.RunAsync("baseline create ~open ~A");
        await scene.OpenAsync("CN");
        await scene.RunAsync("change baseline ~CN ~open");

        Assert.Contains("is locked", (await scene.TryAsync("baseline delete ~locked")).Errors);
        Assert.Contains("permission delete", (await scene.TryAsync("baseline delete ~open", viewer.Token)).Errors);
        Assert.Contains(scene["~CN"], (await scene.TryAsync("baseline delete ~open")).Errors);
        await scene.RunAsync("change cancel ~CN");
        await scene.RunAsync("baseline delete ~open");
    }

    [Fact]
    public async Task An_unused_view_leaves_the_tree_and_the_past_is_still_picked_through_it()
    {
        var scene = await Scene.OnAsync();
        var engineer = await scene.UserAsync("engineer", "engineers");
        await scene.CreateAsync("A");
        await scene.RunAsync("view create ~Plant --parent Design");
        await scene.RunAsync("view create ~Cell --parent ~Plant");
        await scene.RunAsync("view branch ~Plant ~A");
        var then = DateTime.UtcNow;
        var inPlant = await scene.RunAsync($"bom ~A --view ~Plant --as-of {then:O}");
        var inCell = await scene.RunAsync($"bom ~A --view ~Cell --as-of {then:O}");
        Assert.Contains(scene["~A"], (await scene.TryAsync("view delete ~Plant")).Errors);
        await scene.RunAsync("delete ~A --view ~Plant");
        Assert.Contains("administrators", (await scene.TryAsync("view delete ~Plant", engineer.Token)).Errors);

        await scene.RunAsync("view delete ~plant");

        var cell = (await scene.Admin.Views.ListViewsAsync(new() { Names = { scene["~Cell"] } })).Views[0];
        Assert.Equal(["Design"], cell.Ancestors);
        Assert.Equal(1, (await scene.TryAsync("view branch ~Plant ~A")).ExitCode);
        await scene.RunAsync("view create ~PLANT");
        Assert.Contains("A.A", inCell);
        Assert.Equal(inPlant, await scene.RunAsync($"bom ~A --view ~Plant --as-of {then:O}"));
        Assert.Equal(inCell, await scene.RunAsync($"bom ~A --view ~Cell --as-of {then:O}"));
        Assert.Contains("new parts", (await scene.TryAsync("view delete Design")).Errors);
    }

    [Fact]
    public async Task A_deleted_type_frees_its_name_and_its_deleted_objects_keep_it_in_the_past()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("types: [{ name: ~gear, parent: part, attributes: [{ name: ~mass, kind: number }] }]");
        await scene.CreateTypedAsync("G", "~gear", (scene["~mass"], "3"));
        await scene.ImportAsync("A G 2");
        var then = DateTime.UtcNow;
        var bom = await scene.RunAsync($"bom ~A --as-of {then:O} --format json");
        Assert.Contains(scene["~G"], (await scene.TryAsync("type delete ~gear")).Errors);
        await scene.EditAsync("A", LineOperation.Remove, "G");
        await scene.DeleteAsync("G");

        await scene.RunAsync("type delete ~gear");

        Assert.DoesNotContain(scene["~gear"], await scene.RunAsync("export-config"));
        Assert.Equal(1, (await scene.TryAsync("create ~H --type ~gear")).ExitCode);
        await scene.ApplyAsync("types: [{ name: ~gear, parent: document }]");
        Assert.Equal(bom, await scene.RunAsync($"bom ~A --as-of {then:O} --format json"));
        Assert.Contains("6", scene.Plain(await scene.RunAsync($"sum ~mass ~A --as-of {then:O}")));
    }

    [Theory]
    [InlineData("types: [{ name: ~spur, parent: ~gear }]", "the subtype spur")]
    [InlineData("rules: [{ domain: /, type: ~gear, principal: group:viewers, deny: read }]", "rule for group:viewers")]
    [InlineData("lifecycle_rules: [{ type: ~gear, lifecycle: reviewed }]", "lifecycle_rules")]
    [InlineData("change_policies: [{ type: ~gear, track: full }]", "change_policies")]
    [InlineData(
        """
        workflows:
          - name: ~watch
            nodes:
              - { name: start, kind: start }
              - { name: wait, kind: synchronization, event: versioning.created, of: "type:~gear" }
              - { name: end, kind: end }
            links: [{ from: start, to: wait }, { from: wait, to: end }]
        """,
        "the workflow watch")]
    public async Task A_type_that_the_configuration_names_stays(string naming, string cause)
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("types: [{ name: ~gear, parent: part }]");
        await scene.ApplyAsync(naming);

        Assert.Contains(cause, scene.Plain((await scene.TryAsync("type delete ~gear")).Errors));
    }

    [Fact]
    public async Task A_built_in_type_stays() =>
        Assert.Contains("built in", (await (await Scene.OnAsync()).TryAsync("type delete waiver")).Errors);
}
