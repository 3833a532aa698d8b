using Google.Protobuf;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Access;

[Collection(typeof(Alone))]
public sealed class ConfigurationTests
{
    private const string Team = """
        users: [{ name: ~ana, groups: [~team] }]
        groups: [~team]
        domains: [/~a]
        rules: [{ domain: /~a, principal: group:~team, grant: [read] }]
        """;

    [Fact]
    public async Task A_dry_run_shows_the_difference_that_applying_makes_and_applying_again_makes_none()
    {
        var scene = await Scene.OnAsync();

        var (tried, made, again) =
            (await scene.ApplyAsync(Team, dryRun: true), await scene.ApplyAsync(Team), await scene.ApplyAsync(Team));
        var edited = await scene.ApplyAsync(Team.Replace("[read]", "[modify]", StringComparison.Ordinal)
            .Replace("[~team] }", "[] }", StringComparison.Ordinal));

        Assert.Equal((tried, 5, 0), (made, made.Changes.Count, again.Changes.Count));
        Assert.Equal(
        [
            "- membership user:ana in team",
            "~ rule group:team in /a (any type, any state): (grant read) -> (grant modify)",
        ],
            edited.Changes.Select(scene.Plain));
    }

    [Fact]
    public async Task All_faults_come_with_their_lines_and_nothing_is_stored()
    {
        var scene = await Scene.OnAsync();

        var refusal = await RefusedAsync(ErrorReason.InvalidFile, scene.ApplyAsync("""
            users:
              - name: ~ana
                groups: [enginers]
                colour: red
            rules:
              - domain: /
                principal: user:~ana
                deny:
                  - read
                  - wirte
              - { principal: everyone, deny: read }
            """));

        Assert.Equal(
            ["line 3", "line 4", "line 10", "line 11"], refusal.Problems().Select(problem => problem.Split(':')[0]));
        await RefusedAsync(ErrorReason.NotFound, scene.Admin.Directory.GetUserAsync(new() { Name = scene["~ana"] }));
    }

    [Theory]
    [InlineData("", "line 1: the file is empty")]
    [InlineData("users: [a\ngroups: []", "not valid YAML")]
    [InlineData("users: []\nusers: []", "line 2: the key 'users' is given twice")]
    [InlineData("users: []\n---\ngroups: []", "line 3: a second document")]
    [InlineData("groups: [~a, ~A]", "is already listed")]
    [InlineData("groups:\n - { name: ~a, members: group:~a }", "line 2: The group")]
    [InlineData("users: { name: x }", "expected a list")]
    public async Task A_file_that_is_not_what_it_seems_is_refused(string text, string expected) => Assert.Contains(
        expected,
        (await RefusedAsync(ErrorReason.InvalidFile, (await Scene.OnAsync()).ApplyAsync(text))).Problems()[0]);

    [Fact]
    public async Task The_example_types_apply_to_a_new_system()
    {
        using var workspace = new Workspace();
        await using var fresh = await Server.HostEmptyAsync(workspace);
        var scene = new Scene(fresh);

        await scene.RunAsync($"apply '{Repository}/examples/types.yaml'");

        Assert.Matches(@"GEAR-0001 +1\.1", await scene.RunAsync("create --type gear --set teeth=20 --set mass=1kg"));
    }

    [Fact]
    public async Task An_export_rebuilds_the_same_configuration_elsewhere_and_pruning_removes_what_it_lacks()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("""
            organizations: [~acme]
            users: [{ name: ~ana, display_name: "null", organization: ~acme, disabled: true }, "007"]
            groups: [{ name: ~team, members: [org:~acme, user:007] }]
            domains: ["/~a: #1"]
            """);
        var exported = await scene.RunAsync("export-config");
        using var workspace = new Workspace();
        await using var fresh = await Server.HostEmptyAsync(workspace);
        var other = new Scene(fresh);
        await other.RunAsync($"apply '{Repository}/examples/policy.yaml'");

        // Containers are data, and other tests' teams name theirs.
        var top = await scene.Admin.Folders.ListFoldersAsync(new() { Parent = "/", PageSize = Pages.Largest });
        foreach (var folder in top.Folders.Where(folder => folder.Kind is FolderKind.Product or FolderKind.Library))
        {
            await fresh.Admin.Folders.CreateFolderAsync(new() { Path = folder.Path, Kind = folder.Kind });
        }

        var pruned = await fresh.Admin.Configuration.ApplyConfigurationAsync(
            new() { Content = ByteString.CopyFromUtf8(exported), Prune = true });

        Assert.Contains("- group suppliers", pruned.Changes);
        var rebuilt = await other.RunAsync("export-config");

        // Pruning leaves people and domains, which lie between the other services' sections and the rules.
        Assert.Equal(exported.Split("\norganizations:")[0], rebuilt.Split("\norganizations:")[0]);
        Assert.Equal(exported.Split("\nrules:")[1], rebuilt.Split("\nrules:")[1]);
        Assert.Empty(exported.Split('\n').Except(rebuilt.Split('\n')));
        await scene.RunAsync("user enable ~ana");
        await scene.RunAsync("user set 007 --org ~acme");
        Assert.Equal(2, (await scene.ApplyAsync(exported)).Changes.Count);
        Assert.Equal("", await scene.RunAsync($"apply '{workspace.Write("all.yaml", exported)}' --prune"));
    }
}
