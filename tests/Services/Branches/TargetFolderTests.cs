using Plm.Versioning.V1;

namespace Plm.Tests.Branches;

public sealed class TargetFolderTests
{
    [Fact]
    public async Task A_copy_lies_in_its_target_folder_and_its_original_stays_where_it_is()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1");
        await scene.RunAsync("folder create /~work");
        await scene.RunAsync("sandbox create ~s");

        await scene.RunAsync("sandbox checkout ~s ~A --target-folder /~work");

        var places = await scene.Admin.Folders.LocateAsync(
            new() { Entries = { new DomainHolder { Object = scene.In("s", "A") } } });
        Assert.Equal(scene["/~work/~A"], places.Places[0].Path);
        await RefusedAsync(ErrorReason.InUse, scene.Admin.Folders.DeleteFolderAsync(new() { Path = scene["/~work"] }));

        await scene.LineAsync("s", "set A B 2");
        await scene.CheckInSandboxAsync("s");

        Assert.Equal(("/", "A/A B/A*2"), ((await scene.GetAsync("A")).Folder, await scene.ShapeAsync("A")));
        await scene.Admin.Folders.DeleteFolderAsync(new() { Path = scene["/~work"] });
    }

    [Fact]
    public async Task A_target_folder_must_exist_and_admit_the_caller_and_opens_nothing_to_the_members()
    {
        var scene = await Scene.OnAsync();
        var engineer = await scene.UserAsync("eve", "engineers");
        await scene.CreateAsync("Open", "Secret");
        await scene.HideAsync("Secret");
        await scene.RunAsync("folder create /~work");
        await scene.ApplyAsync("""
            domains: [/~closed]
            rules: [{ domain: /~closed, principal: group:engineers, deny: create }]
            """);
        await scene.Admin.Folders.CreateFolderAsync(new() { Path = scene["/~shut"], Domain = scene["/~closed"] });
        await scene.RunAsync("sandbox create ~s --member ~eve");

        var missing = await scene.TryAsync("sandbox checkout ~s ~Open --target-folder /~typo");
        var closed = await scene.TryAsync("sandbox checkout ~s ~Open --target-folder /~shut", engineer.Token);
        await scene.RunAsync("sandbox checkout ~s ~Secret --target-folder /~work");

        Assert.Contains("There is no folder", missing.Errors);
        Assert.Contains(scene["lacks the permission create on /~shut"], closed.Errors);
        Assert.False((await scene.GetAsync("Open")).Sandboxed);
        Assert.DoesNotContain("Secret", await scene.RunAsync("sandbox show ~s", engineer.Token));
    }
}
