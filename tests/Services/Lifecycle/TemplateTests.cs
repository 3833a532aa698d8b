using Plm.Client;
using Plm.Lifecycle.V1;
using Plm.Platform.Events;

namespace Plm.Tests.Lifecycle;

public sealed class TemplateTests
{
    [Theory]
    [InlineData("states: [{ key: a, workflow: w }]", "only a life cycle with kind: advanced has workflow")]
    [InlineData("states: [{ key: a, transitions: { promote: b } }]", "no state 'b'")]
    [InlineData("states: [{ key: a }, { key: a }]", "the key a is taken")]
    [InlineData("states: [{ key: a, series: ghost }]", "no series 'ghost'")]
    [InlineData("states: [{ key: a, released: true }]", "must be frozen")]
    [InlineData("states: [{ key: a, transitions: { lock: a } }]", "leads to a locked state")]
    [InlineData("kind: advanced, states: [{ key: a, workflow: ghost }]", "no workflow 'ghost'")]
    [InlineData("kind: advanced, states: [{ key: a, permissions: { ghost: read } }]", "no role 'ghost'")]
    [InlineData("kind: advanced, states: [{ key: a, gate: {} }]", "needs a promote transition")]
    [InlineData("kind: advanced, roles: { r: group:ghost }, states: [{ key: a }]", "ghost")]
    public async Task A_faulty_template_is_refused_with_its_line(string body, string fault)
    {
        var scene = await Scene.OnAsync();

        var refusal = await RefusedAsync(
            ErrorReason.InvalidFile, scene.ApplyAsync($"lifecycles:\n  - {{ name: ~bad, {body} }}"));

        Assert.Contains(refusal.Problems(), found =>
            found.StartsWith("line 2:", StringComparison.Ordinal)
                && found.Contains(fault, StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_working_copy_with_test_objects_is_neither_edited_nor_checked_in()
    {
        var scene = await Scene.OnAsync();
        var other = await scene.UserAsync("other", "administrators");
        Task EditAsync(string last) => scene.ApplyAsync($$"""
            lifecycles: [{ name: ~l, states: [{ key: in-work, transitions: { revise: in-work } }, { key: {{last}} }] }]
            """);
        await EditAsync("open");
        await scene.CreateAsync("Real", "Test");
        await scene.ReassignAsync("~l", "Real");

        await ChangeAsync(scene, TemplateChange.CheckOut);
        await RefusedAsync(ErrorReason.CheckedOut, ChangeAsync(scene, TemplateChange.CheckOut, other.Client));
        await EditAsync("resolved");
        await scene.RunAsync("state reassign ~l ~Test --working-copy --state resolved");
        await RefusedAsync(ErrorReason.InUse, EditAsync("canceled"));
        await RefusedAsync(ErrorReason.InUse, ChangeAsync(scene, TemplateChange.CheckIn));
        await scene.DeleteAsync("Test");
        await RefusedAsync(ErrorReason.NotCheckedOut, ChangeAsync(scene, TemplateChange.CheckIn, other.Client));
        await ChangeAsync(scene, TemplateChange.CheckIn);

        Assert.Contains("key: resolved", await scene.RunAsync("lifecycle show ~l"));
        await scene.ReviseAsync("Real");
        Assert.Equal(1, (await scene.GetAsync("Real", "A")).Lifecycle.TemplateVersion);
        Assert.Equal(2, (await scene.GetAsync("Real")).Lifecycle.TemplateVersion);
    }

    [Fact]
    public async Task A_template_is_disabled_kept_while_in_use_and_lives_in_only_two_places()
    {
        var scene = await Scene.OnAsync();
        await scene.ChainAsync("w", "");
        await scene.ApplyAsync("""
            types: [{ name: ~thing, parent: part }]
            lifecycles: [{ name: ~l, kind: advanced, states: [{ key: in-work }, { key: open, workflow: ~w }] }]
            lifecycle_rules: [{ type: ~thing, lifecycle: ~l }]
            """);
        Task DeleteAsync() =>
            scene.Admin.LifecycleTemplates.DeleteLifecycleTemplateAsync(new() { Name = scene["~l"] }).ResponseAsync;
        await scene.CreateTypedAsync("A", "~thing");

        await ChangeAsync(scene, TemplateChange.Disable);
        Assert.Equal("basic", (await scene.CreateTypedAsync("B", "~thing")).Lifecycle.Template);
        await RefusedAsync(ErrorReason.WrongState, scene.ReassignAsync("~l", "B"));
        await ChangeAsync(scene, TemplateChange.Enable);
        await RefusedAsync(ErrorReason.InvalidField, ChangeAsync(scene, TemplateChange.Move, location: "/Pumps"));
        await ChangeAsync(scene, TemplateChange.Move, location: "/@admin");
        await RefusedAsync(
            ErrorReason.Vetoed,
            scene.Admin.WorkflowTemplates.DeleteWorkflowTemplateAsync(new() { Name = scene["~w"] }));
        await scene.ApplyAsync("lifecycle_rules: [{ type: ~thing, remove: true }]");
        await RefusedAsync(ErrorReason.InUse, DeleteAsync());
        await scene.ReassignAsync("basic", "A");

        await DeleteAsync();
        await scene.RunAsync("workflow delete ~w");
        Assert.Equal(
            ["created", "disabled", "enabled", "moved", "deleted"],
            (await scene.EventsAsync("lifecycle")).Where(one => one.ObjectType == "lifecycle").Select(one => one.Name));
    }

    private static async Task ChangeAsync(
        Scene scene, TemplateChange change, PlmClient by = null, string location = "") =>
        await (by ?? scene.Admin).LifecycleTemplates.ChangeLifecycleTemplateAsync(
            new() { Name = scene["~l"], Change = change, Location = location });
}
