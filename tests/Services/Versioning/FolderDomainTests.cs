using Plm.Platform.Events;

namespace Plm.Tests.Versioning;

/// <summary>What a folder's domain does to its contents, and what keeps it in place.</summary>
public sealed class FolderDomainTests
{
    [Fact]
    public async Task Moving_a_folder_needs_create_by_move_for_its_contents_where_they_arrive()
    {
        var scene = await Scene.OnAsync();
        var mover = await scene.UserAsync("mover", "engineers");
        await scene.ApplyAsync("""
            domains: [/~public]
            rules:
              - { domain: /, principal: user:~mover, grant: [change-context, create-by-move] }
              - { domain: /~public, type: document, principal: user:~mover, deny: create-by-move }
            """);
        await scene.RunAsync("folder create /~pub --domain /~public");
        await scene.RunAsync("folder create /~docs");
        await scene.RunAsync("create ~D --type document --folder /~docs");

        var refused = await scene.TryAsync("folder move /~docs /~pub/docs", mover.Token);
        await scene.DeleteAsync("D");
        await scene.RunAsync("folder move /~docs /~pub/docs", mover.Token);

        Assert.Contains("create-by-move on something in the folder", refused.Errors);
    }

    [Fact]
    public async Task The_past_of_a_deleted_object_is_restricted_with_its_folder()
    {
        var scene = await Scene.OnAsync();
        var viewer = await scene.UserAsync("viewer", "viewers");
        await scene.CreateAsync("Secret");
        await scene.HideAsync("Secret");
        await scene.RunAsync("folder create /~f");
        await scene.RunAsync("create ~Old --folder /~f");
        var then = new Plm.Versioning.V1.Configuration { AsOf = (await scene.GetAsync("Old")).CheckInTime };
        await scene.DeleteAsync("Old");
        Assert.Single(await scene.RowsAsync("Old", then, viewer.Client));

        await scene.RunAsync("domain assign /~hidden folder:/~f");

        await RefusedAsync(ErrorReason.NotFound, scene.RowsAsync("Old", then, viewer.Client));
    }

    [Fact]
    public async Task Only_who_administers_a_container_renames_it()
    {
        var scene = await Scene.OnAsync();
        var engineer = await scene.UserAsync("engineer", "engineers");
        await scene.RunAsync("folder create /~Pumps --kind product");
        await scene.RunAsync("folder create /~Pumps/a");

        await scene.RunAsync("folder move /~Pumps/a /~Pumps/b", engineer.Token);

        Assert.Contains("administer", (await scene.TryAsync("folder move /~Pumps /~Fans", engineer.Token)).Errors);
    }

    [Fact]
    public async Task Neither_pruning_opens_a_personal_cabinet_nor_does_the_root_come_to_follow_a_parent()
    {
        using var workspace = new Workspace();
        await using var server = await Server.HostEmptyAsync(workspace);
        var scene = new Scene(server);
        var (owner, viewer) = (await scene.UserAsync("owner", "engineers"), await scene.UserAsync("viewer", "viewers"));
        var policy = workspace.Write("policy.yaml", await scene.RunAsync("export-config"));
        await scene.CreateAsync("Open");
        await scene.RunAsync("folder create --kind personal", owner.Token);
        await scene.RunAsync("create ~Draft --folder /@~owner", owner.Token);

        await scene.RunAsync($"apply '{policy}' --prune");
        await scene.RunAsync("domain replace --from ~Open --to folder:/");

        Assert.Equal(
            (true, false),
            (await scene.CanAsync(viewer.Name, "read", "Open"), await scene.CanAsync(viewer.Name, "read", "Draft")));
        await scene.RunAsync("folder put / ~Draft", owner.Token);
        Assert.True(await scene.CanAsync(viewer.Name, "read", "Draft"));
    }
}
