using Plm.Client;
using Plm.Hooks.V1;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Branches;

public sealed class SandboxMergeTests
{
    [Theory, BothWays]
    public async Task Two_sandboxes_that_edit_different_lines_both_check_in(Serving serving)
    {
        var scene = await TwoSandboxesAsync(serving);
        await scene.RunAsync("line set ~A ~B --quantity 2 --sandbox ~s1");
        await scene.LineAsync("s2", "set A C 3");
        await RefusedAsync(ErrorReason.CheckedOut, scene.CheckOutAsync("A"));
        Assert.Equal("A/A B/A C/A", await scene.ShapeAsync("A"));

        await scene.RunAsync("sandbox checkin ~s1");
        Assert.Equal(["1", "2", "3"], Csv(await scene.RunAsync("bom ~A --sandbox ~s2 --format csv"))
            .Select(row => row["quantity"]));
        var change = Assert.Single((await scene.CheckInSandboxAsync("s2", new() { DryRun = true })).Differences);
        Assert.Equal((scene["~C"], "1 ea", "3 ea"), (change.Number, change.Before, change.After));
        await scene.CheckInSandboxAsync("s2");

        Assert.Equal("A/A.3 B/A.1*2 C/A.1*3", await scene.BomAsync("A"));
        await scene.CheckOutAsync("A");
    }

    [Theory, InlineData("ours", "5"), InlineData("theirs", "2")]
    public async Task The_same_line_is_a_conflict_and_nothing_is_applied_until_it_is_settled(
        string side, string quantity)
    {
        var scene = await TwoSandboxesAsync();
        await scene.LineAsync("s1", "set A B 2");
        await scene.CheckInSandboxAsync("s1");
        await scene.CreateInAsync("s2", "New");
        await scene.LineAsync("s2", "set A B 5");
        await scene.LineAsync("s2", "add A New");

        await RefusedAsync(ErrorReason.Conflict, scene.CheckInSandboxAsync("s2"));
        await RefusedAsync(ErrorReason.NotFound, scene.GetAsync("New"));
        await RefusedAsync(
            ErrorReason.NotFound, scene.CheckInSandboxAsync("s2", new() { Choices = { ["A:line:1"] = side } }));
        var conflict = Assert.Single((await scene.CheckInSandboxAsync("s2", new() { DryRun = true })).Conflicts);
        Assert.Equal("A/A B/A*2 C/A", await scene.ShapeAsync("A"));
        Assert.Equal(
            ["1 ea of B", "5 ea of B", "2 ea of B"],
            new[] { conflict.Base, conflict.Ours, conflict.Theirs }.Select(scene.Plain));
        await scene.RunAsync($"sandbox checkin ~s2 --choose {conflict.Key}={side}");

        Assert.Equal($"A/A B/A*{quantity} C/A New/A", await scene.ShapeAsync("A"));
    }

    [Fact]
    public async Task Work_on_a_released_version_goes_into_its_next_revision_whoever_makes_that()
    {
        var scene = await TwoSandboxesAsync();
        await scene.SetStateAsync("A", "released", recursive: true);
        await scene.LineAsync("s1", "remove A B");
        await scene.LineAsync("s2", "set A C 3");

        await Task.WhenAll(scene.CheckInSandboxAsync("s1"), scene.CheckInSandboxAsync("s2"));

        Assert.Equal("A/B C/A*3", await scene.ShapeAsync("A"));
        Assert.Equal("A/A B/A C/A", await scene.ShapeAsync("A", new() { State = "released" }));
    }

    [Fact]
    public async Task Sandboxes_that_are_each_sound_cannot_close_a_cycle_between_them()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("A", "B");
        await scene.OpenAsync("s1", "A", "B");
        await scene.OpenAsync("s2", "B");
        await scene.LineAsync("s1", "add A B");
        await RefusedAsync(ErrorReason.Cycle, scene.LineAsync("s1", "add B A"));
        await scene.LineAsync("s2", "add B A");
        await scene.CheckInSandboxAsync("s1");

        await RefusedAsync(ErrorReason.Cycle, scene.CheckInSandboxAsync("s2"));

        Assert.Equal("A/A.2 B/A.1", await scene.BomAsync("A"));
    }

    [Fact]
    public async Task All_problems_come_together_and_initial_data_and_a_guard_mend_them()
    {
        var scene = await TwoSandboxesAsync();
        await scene.CreateInAsync("s1", "C", "N1", "N2", "N3");
        await scene.LineAsync("s1", "add A N3");
        await scene.LineAsync("s1", "add N3 N1 4");
        InitialData Data(string number, string next) => new() { Object = scene.Ref(number), Number = scene[next] };

        var refusal = await RefusedAsync(ErrorReason.WrongState, scene.CheckInSandboxAsync("s1", new()
        {
            Objects = { "A C N1 N2".Split(' ').Select(number => scene.Ref(number)) },
            InitialData = { Data("N1", "~Same"), Data("N2", "~same") },
        }));
        string[] expected =
        [
            "C cannot have the number C: the enterprise has it.", "N1 cannot have the number Same: N2 wants it too.",
            "N2 cannot have the number same: N1 wants it too.",
            "A uses N3, which is only in the sandbox. Check both in.",
        ];
        Assert.Equal(expected, refusal.Problems().Select(scene.Plain));

        await using var guard = await TestGuard.StartAsync(scene, "versioning", "pre-sandbox-check-in");
        guard.Answer = asked => new()
        {
            Amendments =
            {
                asked.Objects.Where(one => one.Subject.Details.ContainsKey("suffix")).Select(one => new Amendment
                {
                    VersionId = one.Subject.Id,
                    Number = one.Subject.Details["number"] + one.Subject.Details["suffix"],
                }),
            },
        };
        await scene.CheckInSandboxAsync("s1", new()
        {
            Objects = { scene.Ref("N1") },
            InitialData = { new InitialData(Data("N1", "~Bolt")) { Extra = { ["suffix"] = "-M4" } } },
        });
        await scene.RunAsync("sandbox checkin ~s1 --number ~C=~C2");

        Assert.Equal("A/A B/A C/A N3/A Bolt-M4/A*4", await scene.ShapeAsync("A"));
    }

    [Fact]
    public async Task Files_and_links_merge_beside_lines()
    {
        var scene = await TwoSandboxesAsync();
        await scene.Admin.UploadAsync(scene.In("s1", "A"), "a.step", new MemoryStream([1, 2]));
        await scene.RunAsync("create ~Doc --type document --sandbox ~s2");
        await scene.RunAsync("link add ~A ~Doc --sandbox ~s2");
        await scene.CheckInSandboxAsync("s1");

        var changes = (await scene.CheckInSandboxAsync("s2")).Differences.Select(one => one.Kind);

        Assert.Equal([DifferenceKind.Added, DifferenceKind.Link], changes);
        Assert.Equal("a.step", (await scene.GetAsync("A")).Files.Single().Name);
        var link = (await scene.Admin.Objects.ListLinksAsync(new() { Object = scene.Ref("A") })).Links.Single();
        Assert.Equal((await scene.GetAsync("Doc")).Id, link.Document.Id);
    }

    [Fact]
    public async Task A_part_is_described_by_the_new_revision_of_the_drawing_that_is_checked_in_with_it()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("P X 1");
        await scene.CreateTypedAsync("D", "document");
        await scene.CreateTypedAsync("Norm", "document");
        await scene.RunAsync("state set released ~P ~D");
        await scene.OpenAsync("s", "P", "D");
        await scene.RunAsync("link add ~D ~Norm --sandbox ~s");
        await scene.RunAsync("link add ~P ~D --sandbox ~s");

        await scene.CheckInSandboxAsync("s");

        var link = Assert.Single((await scene.Admin.Objects.ListLinksAsync(new() { Object = scene.Ref("P") })).Links);
        Assert.Equal(scene["~D B"], link.Document.Label);
    }

    private static async Task<Scene> TwoSandboxesAsync(Serving serving = Serving.OneProcess)
    {
        var scene = await Scene.OnAsync(serving);
        await scene.ImportAsync("A B 1", "A C 1");
        await scene.OpenAsync("s1", "A");
        await scene.OpenAsync("s2", "A");
        return scene;
    }
}
