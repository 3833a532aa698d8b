using Plm.Client;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

public sealed class FolderTests
{
    [Fact]
    public async Task Moving_and_renaming_a_folder_takes_its_contents_container_and_domain_along()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("domains: [/~lib]");
        await scene.RunAsync("folder create /~Pump --kind product");
        await scene.RunAsync("folder create /~Parts --kind library --domain /~lib");
        await CreateAsync(scene, "/~Pump/Drawings", FolderKind.Cabinet);
        await CreateAsync(scene, "/~Pump/Drawings/a/b");
        await scene.RunAsync("create ~A --folder /~pump/drawings/a/b");
        Assert.Equal("/Pump/Drawings/a/b/A in /Pump/Drawings of Pump", await LocateAsync(scene, scene.Admin, "A"));

        await scene.RunAsync("folder move /~Pump/Drawings/a /~Parts/c");
        await scene.RunAsync("folder move /~Parts /~Stock");

        Assert.Equal("/Stock/c/b/A in /Stock of Stock", await LocateAsync(scene, scene.Admin, "A"));
        Assert.Matches(@"/Stock/c +folder +/lib +yes", scene.Plain(await scene.RunAsync("folder list /~Stock")));
        Assert.Contains("/lib (inherited)", scene.Plain(await scene.RunAsync("show ~A")));
        await RefusedAsync(ErrorReason.Cycle, scene.Admin.Folders.MoveFolderAsync(
            new() { Path = scene["/~Stock/c"], NewPath = scene["/~Stock/c/b/c"] }));
        await RefusedAsync(ErrorReason.InvalidField, scene.Admin.Folders.MoveFolderAsync(
            new() { Path = scene["/~Pump"], NewPath = scene["/~Stock/p"] }));
        await RefusedAsync(
            ErrorReason.InUse, scene.Admin.Folders.DeleteFolderAsync(new() { Path = scene["/~Stock/c/b"] }));
        await scene.DeleteAsync("A");
        await scene.RunAsync("folder delete /~Stock/c/b");
    }

    [Fact]
    public async Task A_secure_path_and_a_location_need_read_on_every_folder_above()
    {
        var scene = await Scene.OnAsync();
        var reader = (await scene.UserAsync("reader", "viewers")).Client;
        await scene.CreateAsync("A", "Open", "Secret");
        await scene.HideAsync("Secret");
        await scene.Admin.Folders.CreateFolderAsync(new() { Path = scene["/~f"], Domain = scene["/~hidden"] });
        await scene.Admin.Folders.CreateFolderAsync(new() { Path = scene["/~f/g"], Domain = "/" });
        await scene.RunAsync("folder put /~f/g ~A");
        var request = new LocateRequest
        {
            Entries = { "A Open Secret".Split(' ').Select(n => new DomainHolder { Object = scene.Ref(n) }) },
        };

        await RefusedAsync(ErrorReason.NotFound, reader.Folders.LocateAsync(request));
        var secure = await reader.Folders.LocateAsync(new(request) { Secure = true });
        var plain = (await reader.Folders.LocateAsync(new() { Entries = { request.Entries[0] } })).Places.Single();

        Assert.Equal([scene["/~Open"]], secure.Places.Select(place => place.Path));
        Assert.Equal((scene["/~f/g/~A"], ""), (plain.Path, plain.Location));
    }

    [Fact]
    public async Task A_personal_cabinet_hides_its_contents_until_they_are_moved_out()
    {
        var scene = await Scene.OnAsync();
        var (ana, bob) = (await scene.UserAsync("ana", "engineers"), await scene.UserAsync("bob", "engineers"));
        await scene.CreateAsync("Shared");
        await scene.RunAsync("folder create --kind personal", ana.Token);
        await scene.RunAsync("create ~Draft --folder /@~ana", ana.Token);

        await RefusedAsync(ErrorReason.NotFound, scene.GetAsync("Draft", by: bob.Client));
        await RefusedAsync(ErrorReason.InvalidField, CreateAsync(scene, "/@~bob"));
        Assert.Equal(1, (await scene.TryAsync("create ~Planted --folder /@~ana", bob.Token)).ExitCode);
        var personal = await scene.RunAsync("locate ~Draft ~Shared --personal", ana.Token);
        Assert.Equal((true, false), (personal.Contains("Draft", StringComparison.Ordinal), personal.Contains(
            "Shared", StringComparison.Ordinal)));
        await scene.RunAsync("folder put / ~Draft", ana.Token);

        Assert.Equal("/Draft in / of ", await LocateAsync(scene, bob.Client, "Draft"));
    }

    [Fact]
    public async Task A_folder_cannot_carry_off_what_its_mover_could_not_move()
    {
        var scene = await Scene.OnAsync();
        var (ana, bob) = (await scene.UserAsync("ana", "engineers"), await scene.UserAsync("bob", "engineers"));
        await scene.ApplyAsync("""
            rules:
              - { domain: /, principal: user:~bob, grant: change-context }
              - { domain: /, state: released, principal: user:~bob, deny: all }
            """);
        await bob.Client.Folders.CreateFolderAsync(new() { Kind = FolderKind.Personal });
        await CreateAsync(scene, "/~f");
        await scene.RunAsync("create ~A --folder /~f");
        await scene.RunAsync("reserve ~A --enforced --admin-override", ana.Token);
        var move = new MoveFolderRequest { Path = scene["/~f"], NewPath = scene["/@~bob/f"] };

        await RefusedAsync(ErrorReason.Reserved, bob.Client.Folders.MoveFolderAsync(move));
        await scene.SetStateAsync("A", "released");
        await RefusedAsync(ErrorReason.NotAuthorized, bob.Client.Folders.MoveFolderAsync(move));
    }

    private static async Task CreateAsync(Scene scene, string path, FolderKind kind = default) =>
        await scene.Admin.Folders.CreateFolderAsync(new() { Path = scene[path], Kind = kind });

    private static async Task<string> LocateAsync(Scene scene, PlmClient by, string number)
    {
        var place = (await by.Folders.LocateAsync(
            new() { Entries = { new DomainHolder { Object = scene.Ref(number) } } })).Places[0];
        return scene.Plain($"{place.Path} in {place.Cabinet.Path} of {place.Container}");
    }
}
