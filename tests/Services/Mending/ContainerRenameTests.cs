using System.Text.RegularExpressions;

namespace Plm.Tests.Mending;

/// <summary>These take away what an export of the whole configuration, in another test, would name.</summary>
[Collection(typeof(Alone))]
public sealed class ContainerRenameTests
{
    [Fact]
    public async Task A_renamed_container_keeps_its_life_cycle_team_policy_and_formats()
    {
        var scene = await ConfiguredAsync();

        await scene.RunAsync("folder move /~Pumps /~Fans");

        await scene.RunAsync("create ~New --folder /~Fans/Parts");
        Assert.Equal("reviewed", (await scene.GetAsync("New")).Lifecycle.Template);
        await scene.RunAsync("effectivity set ~New --context ~Top --serial SN-7");
        Assert.Contains("SN-1..SN-2", await scene.RunAsync(
            "effectivity calc union SN-1 SN-2 --kind serial --container ~Fans"));
        await scene.RunAsync("change create --type deviation --number ~DV --title Rings --affects ~Top");
        Assert.Contains(scene["user:~ann"], await scene.RunAsync("change submit ~DV"));
        Assert.Equal("full", (await scene.GetAsync("DV")).Attributes["track"]);
        Assert.Equal(["Fans", "Fans", "Fans", "Fans"], await ExportedContainersAsync(scene));
    }

    [Fact]
    public async Task A_container_that_takes_the_old_name_has_a_configuration_of_its_own()
    {
        var scene = await ConfiguredAsync();
        await scene.RunAsync("folder move /~Pumps /~Fans");
        await RefusedAsync(ErrorReason.InvalidFile, scene.ApplyAsync(
            "effectivity_formats: [{ kind: serial, container: ~Pumps, format: integer }]"));

        await scene.RunAsync("folder create /~Pumps --kind product");
        await scene.RunAsync("create ~Plain --folder /~Pumps");
        await scene.ApplyAsync("lifecycle_rules: [{ type: part, container: ~Pumps, lifecycle: reviewed }]");
        var removed = await scene.ApplyAsync("lifecycle_rules: [{ type: part, container: ~Fans, remove: true }]");
        await scene.RunAsync("create ~Pump --folder /~Pumps");
        await scene.RunAsync("create ~Fan --folder /~Fans");

        Assert.Equal(["- lifecycle-rule part in Fans: reviewed"], removed.Changes.Select(scene.Plain));
        Assert.Equal("basic", (await scene.GetAsync("Plain")).Lifecycle.Template);
        Assert.Equal("reviewed", (await scene.GetAsync("Pump")).Lifecycle.Template);
        Assert.Equal("basic", (await scene.GetAsync("Fan")).Lifecycle.Template);
    }

    [Fact]
    public async Task What_a_deleted_container_leaves_can_be_removed_and_never_reaches_one_that_is_renamed_to_it()
    {
        var scene = await Scene.OnAsync();
        await scene.RunAsync("folder create /~Old --kind product");
        await scene.RunAsync("folder create /~Next --kind product");
        await scene.ApplyAsync("""
            container_teams: [{ container: ~Old, roles: { approver: [user:admin] } }]
            lifecycle_rules:
              - { type: part, container: ~Old, lifecycle: reviewed }
              - { type: document, container: ~Old, lifecycle: reviewed }
            """);
        await scene.RunAsync("folder delete /~Old");

        await scene.ApplyAsync("""
            container_teams: [{ container: ~Old, remove: true }]
            lifecycle_rules: [{ type: document, container: ~Old, remove: true }]
            """);
        Assert.Equal(["Old"], await ExportedContainersAsync(scene));
        await scene.RunAsync("folder move /~Next /~Old");
        await scene.RunAsync("create ~P --folder /~Old");

        Assert.Equal("basic", (await scene.GetAsync("P")).Lifecycle.Template);
        Assert.Empty(await ExportedContainersAsync(scene));
    }

    private static async Task<Scene> ConfiguredAsync()
    {
        var scene = await Scene.OnAsync();
        await scene.UserAsync("ann", "engineers");
        await scene.RunAsync("folder create /~Pumps --kind product");
        await scene.RunAsync("folder create /~Pumps/Parts");
        await scene.RunAsync("create ~Top --folder /~Pumps/Parts");
        await scene.ApplyAsync("""
            container_teams: [{ container: ~Pumps, roles: { approver: [user:~ann] } }]
            lifecycle_rules: [{ type: part, container: ~Pumps, lifecycle: reviewed }]
            change_policies: [{ type: part, container: ~Pumps, track: full }]
            effectivity_formats: [{ kind: serial, container: ~Pumps, format: pattern, prefix: SN- }]
            """);
        return scene;
    }

    private static async Task<IEnumerable<string>> ExportedContainersAsync(Scene scene) =>
        Regex.Matches(await scene.RunAsync("export-config"), scene[@"container: ~(\S+)"])
            .Select(match => match.Groups[1].Value);
}
