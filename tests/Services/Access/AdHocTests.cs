using Plm.Access.V1;
using Plm.Platform.Events;

namespace Plm.Tests.Access;

public sealed class AdHocTests
{
    [Fact]
    public async Task Add_adds_set_replaces_and_remove_goes_by_owner_id()
    {
        var scene = await OpenAsync();

        await scene.RunAsync("entry add ~A --principal user:~ana --permission read");
        await scene.RunAsync("entry add ~A --principal user:~ana --permission modify,delete");
        await scene.RunAsync("entry add ~A --principal user:~ana --permission revise --owner-id audit");
        Assert.Equal("user:ana read+modify+delete; user:ana revise (audit)", await ShowAsync(scene, "A"));
        await scene.RunAsync("entry set ~A --principal user:~ana --permission read,download");
        await scene.RunAsync("entry remove ~A --principal user:~ana --permission download");
        Assert.Equal("user:ana read; user:ana revise (audit)", await ShowAsync(scene, "A"));
        await scene.RunAsync("entry remove ~A --owner-id audit");

        Assert.Matches(scene["user:~ana +read +user"], await scene.RunAsync("entry list ~A"));
        Assert.Equal(
            (true, false), (await scene.CanAsync("~ana", "read", "A"), await scene.CanAsync("~ana", "revise", "A")));
    }

    [Fact]
    public async Task Copying_replaces_the_targets_entries_of_that_owner_unless_the_source_has_none()
    {
        var scene = await OpenAsync();
        await AddAsync(scene, "A", "user:~ana", "read", "x");
        await AddAsync(scene, "B", "everyone", "modify", "x");
        await AddAsync(scene, "B", "everyone", "delete", "y");

        await scene.RunAsync("entry copy ~B --from ~A --owner-id x");
        await scene.RunAsync("entry copy ~B --from ~A --owner-id y");

        Assert.Equal("everyone delete (y); user:ana read (x)", await ShowAsync(scene, "B"));
    }

    [Fact]
    public async Task Granting_needs_change_permissions_and_the_permission_granted()
    {
        var scene = await OpenAsync();
        var lead = await scene.UserAsync("lead", "viewers");
        Task GrantAsync(string permission) =>
            lead.Client.AdHoc.AddEntriesAsync(Request(scene, "A", "user:~ana", permission)).ResponseAsync;

        await RefusedAsync(ErrorReason.NotAuthorized, GrantAsync("read"));
        await AddAsync(scene, "A", "user:~lead", "change-permissions");
        await GrantAsync("read");
        await RefusedAsync(ErrorReason.NotAuthorized, GrantAsync("modify"));
        await AddAsync(scene, "B", "user:~lead", "modify");
        await RefusedAsync(ErrorReason.NotAuthorized, lead.Client.AdHoc.CopyEntriesAsync(
            new() { Source = scene.Ref("B"), Targets = { scene.Ref("A") } }));
    }

    [Fact]
    public async Task Users_cannot_touch_a_life_cycles_entries()
    {
        var scene = await OpenAsync();
        await scene.RunAsync("change create --number ~CN --title Review");
        await scene.RunAsync("change add ~CN ~A");
        await scene.RunAsync("change submit ~CN --approver ~ana");
        var lifecycle = new EntryOwner { Key = "lifecycle" };

        await RefusedAsync(ErrorReason.NotAuthorized, scene.Admin.AdHoc.RemoveEntriesAsync(
            new() { Objects = { scene.Ref("CN") }, Owner = lifecycle }));
        await RefusedAsync(ErrorReason.NotAuthorized, scene.Admin.AdHoc.AddEntriesAsync(
            new(Request(scene, "CN", "everyone", "read")) { Owner = lifecycle }));
        await scene.Admin.AdHoc.RemoveEntriesAsync(new() { Objects = { scene.Ref("CN") } });

        var entry = Assert.Single(
            (await scene.Admin.AdHoc.ListEntriesAsync(new() { Object = scene.Ref("CN"), Owner = lifecycle })).Entries);
        Assert.Equal(["read", "download"], entry.Permissions);
    }

    [Fact]
    public async Task A_new_group_does_not_inherit_the_entries_of_a_deleted_namesake()
    {
        var scene = await OpenAsync();
        await scene.RunAsync("group add ~team ~ana");
        await AddAsync(scene, "A", "group:~team", "read");
        Assert.True(await scene.CanAsync("~ana", "read", "A"));

        await scene.RunAsync("group remove ~team");
        await scene.RunAsync("group add ~team ~ana");

        Assert.False(await scene.CanAsync("~ana", "read", "A"));
    }

    private static async Task<Scene> OpenAsync()
    {
        var scene = await Scene.OnAsync();
        await scene.UserAsync("ana");
        await scene.CreateAsync("A", "B");
        return scene;
    }

    private static AddEntriesRequest Request(Scene scene, string number, string principal, string permission) =>
        new()
        {
            Objects = { scene.Ref(number) },
            Entries = { new AdHocEntry { Principal = scene[principal], Permissions = { permission } } },
        };

    private static async Task AddAsync(
        Scene scene, string number, string principal, string permission, string ownerId = "") =>
        await scene.Admin.AdHoc.AddEntriesAsync(
            new(Request(scene, number, principal, permission)) { Owner = new() { Id = ownerId } });

    private static async Task<string> ShowAsync(Scene scene, string number)
    {
        var entries = (await scene.Admin.AdHoc.ListEntriesAsync(new() { Object = scene.Ref(number) })).Entries;
        return scene.Plain(string.Join("; ", entries.Select(entry =>
            $"{entry.Principal} "
            + $"{string.Join('+', entry.Permissions)}{(entry.Owner.Id == "" ? "" : $" ({entry.Owner.Id})")}")));
    }
}
