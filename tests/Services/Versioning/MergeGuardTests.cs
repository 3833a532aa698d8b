using System.Text;
using Google.Protobuf;
using Plm.Client;
using Plm.Hooks.V1;
using Plm.Tests.Branches;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

public sealed class MergeGuardTests
{
    [Theory]
    [InlineData("merged", "pre-merge B.A.1 of A.A.1 and B.1, new-version, post-merge B.A.1 of A.A.1 and B.1")]
    [InlineData("upstream", "new-version")]
    [InlineData("previous", "new-version")]
    public async Task A_view_version_is_a_merge_only_when_it_joins_two_sides(string start, string expected)
    {
        var scene = await BranchedAsync();
        await using var guard = await TestGuard.StartAsync(
            scene, "versioning", "pre-merge", "post-merge", "new-version");

        await scene.RunAsync($"view branch Manufacturing ~P --from {start}");

        Assert.Equal(expected, string.Join(", ", guard.Requests.Select(Describe)));
    }

    [Theory]
    [InlineData("pre-merge")]
    [InlineData("post-merge")]
    public async Task A_veto_of_a_merged_view_version_leaves_no_version(string name)
    {
        var scene = await BranchedAsync();
        await using var guard = await TestGuard.StartAsync(scene, "versioning", name);
        guard.Answer = _ => new() { Veto = "no." };

        var outcome = await scene.TryAsync("view branch Manufacturing ~P");

        Assert.Contains("refused: no.", outcome.Errors);
        Assert.Equal("P/A.A X/A", await scene.ShapeAsync("P", new() { View = "Manufacturing" }));
    }

    [Theory]
    [InlineData("merge ~P --from A", "")]
    [InlineData("view branch Manufacturing ~P", "Manufacturing")]
    [InlineData("sandbox checkin ~s", "")]
    public async Task A_guard_sees_a_merges_content_and_amends_its_lines_files_and_links(string route, string view)
    {
        var scene = await DescribedAsync();
        if (route.StartsWith("sandbox", StringComparison.Ordinal))
        {
            await BranchSteps.OpenAsync(scene, "s", "P");
            await scene.RunAsync("line set ~P ~X --find-number 10 --sandbox ~s");
        }

        await using var guard = await TestGuard.StartAsync(scene, "versioning", "pre-merge", "post-merge");
        guard.Answer = asked => asked.Objects[0].Merged is not { } merged ? new() : Amending(asked, new()
        {
            Attributes = { ["stamp"] = "merged" },
            Lines =
            {
                new LineEdit
                {
                    Operation = LineOperation.Set, Child = scene.Ref("X"), LineId = merged.Lines[0].Id, Quantity = "4",
                },
                new LineEdit { Operation = LineOperation.Add, Child = scene.Ref("Label") },
            },
            RemoveFiles = { merged.Files.Select(file => file.Name) },
            PutFiles = { new NewFile { Name = "report.txt", Content = ByteString.CopyFromUtf8(scene["~checked"]) } },
            RemoveLinks = { merged.Links },
            AddLinks = { new LinkEdit { Kind = LinkKind.References, Document = scene.Ref("NewDoc") } },
        });

        await scene.RunAsync(route);

        var result = new ObjectRef(scene.Ref("P")) { View = view };
        var links = (await scene.Admin.Objects.ListLinksAsync(new() { Object = result })).Links;
        var bytes = new MemoryStream();
        await scene.Admin.DownloadAsync(new DownloadFileRequest { Object = result }, bytes);
        Assert.EndsWith(" X/A*4 Label/A", await scene.ShapeAsync("P", new() { View = view }));
        Assert.Equal(scene["~NewDoc"], Assert.Single(links).Document.Number);
        Assert.Equal(scene["~checked"], Encoding.UTF8.GetString(bytes.ToArray()));
        Assert.Equal("merged", guard.Requests.Last().Objects[0].Attributes["stamp"]);
    }

    [Theory]
    [InlineData("Top", "would contain itself")]
    [InlineData("Nowhere", "does not exist")]
    public async Task An_amendment_that_breaks_a_rule_refuses_the_merge(string child, string expected)
    {
        var scene = await BranchedAsync();
        await scene.CreateAsync("Top");
        await scene.EditAsync("Top", LineOperation.Add, "P");
        var history = await scene.HistoryAsync("P");
        await using var guard = await TestGuard.StartAsync(scene, "versioning", "pre-merge");
        guard.Answer = asked => Amending(
            asked, new() { Lines = { new LineEdit { Operation = LineOperation.Add, Child = scene.Ref(child) } } });

        var outcome = await scene.TryAsync("merge ~P --from A");

        Assert.Contains("A guard's amendment", outcome.Errors);
        Assert.Contains(expected, outcome.Errors);
        Assert.Equal(history, await scene.HistoryAsync("P"));
    }

    [Fact]
    public async Task A_guard_may_add_a_part_that_the_merging_user_may_not_read()
    {
        var scene = await BranchedAsync();
        var engineer = await scene.UserAsync("eve", "engineers");
        await scene.CreateAsync("Secret");
        await scene.HideAsync("Secret");
        await using var guard = await TestGuard.StartAsync(scene, "versioning", "pre-merge");
        guard.Answer = asked => Amending(
            asked, new() { Lines = { new LineEdit { Operation = LineOperation.Add, Child = scene.Ref("Secret") } } });

        await scene.RunAsync("merge ~P --from A", engineer.Token);

        Assert.Equal("P/B X/A Secret/A", await scene.ShapeAsync("P"));
    }

    [Fact]
    public async Task Content_that_no_call_can_hold_is_left_out_and_says_so()
    {
        var scene = await BranchedAsync();
        var facts = Enumerable.Range(0, 1000).ToDictionary(index => $"fact{index}", _ => new string('x', 4000));
        await scene.CheckOutAsync("P");
        foreach (var half in facts.Chunk(500))
        {
            var request = scene.Edit("P", LineOperation.Set, "X");
            request.Edits[0].Attributes.Add(half.ToDictionary());
            await scene.Admin.Structures.EditLinesAsync(request);
        }

        await scene.CheckInAsync("P");
        await using var guard = await TestGuard.StartAsync(scene, "versioning", "pre-merge");

        await scene.MergeAsync("P", from: "A");

        Assert.Equal(new MergedContent { TooLarge = true }, guard.Requests.Single().Objects[0].Merged);
    }

    private static GuardResponse Amending(GuardRequest asked, Amendment amendment) =>
        new() { Amendments = { new Amendment(amendment) { VersionId = asked.Objects[0].Subject.Id } } };

    /// <summary>The same, where B has a file and is described by Doc.</summary>
    private static async Task<Scene> DescribedAsync()
    {
        var scene = await BranchedAsync();
        await scene.CreateAsync("Label");
        await scene.CreateTypedAsync("Doc", "document");
        await scene.CreateTypedAsync("NewDoc", "document");
        await scene.CheckOutAsync("P");
        await scene.RunAsync("link add ~P ~Doc");
        await scene.Admin.UploadAsync(scene.Ref("P"), "notes.txt", new MemoryStream([1, 2, 3]));
        await scene.CheckInAsync("P");
        return scene;
    }

    private static string Describe(GuardRequest request)
    {
        var name = request.Event.Split('.')[1];
        var change = request.Objects[0].Subject.Iterations;
        return change.MergeSource is null
            ? name
            : $"{name} {change.Latest.Label} of {change.Superseded.Label} and {change.MergeSource.Label}";
    }

    /// <summary>P uses X. It has A.A in Manufacturing, and Design has moved on to B.</summary>
    private static async Task<Scene> BranchedAsync()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("types: [{ name: ~pump, parent: part, attributes: [{ name: stamp, kind: text }] }]");
        await scene.CreateTypedAsync("P", "~pump");
        await scene.CreateAsync("X");
        await scene.EditAsync("P", LineOperation.Add, "X");
        await scene.RunAsync("view branch Manufacturing ~P");
        await scene.ReviseAsync("P");
        return scene;
    }
}
