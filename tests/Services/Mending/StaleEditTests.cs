using Plm.Change.V1;
using Plm.Client;
using Plm.Tests.Branches;
using Plm.Versioning.V1;

namespace Plm.Tests.Mending;

/// <summary>Ann reads, Bob edits, and Ann then sends back all that she read, with her own edit.</summary>
public sealed class StaleEditTests
{
    [Fact]
    public async Task Two_members_who_edit_different_fields_of_a_line_both_keep_their_edits()
    {
        var (scene, ann, bob) = await SandboxAsync();
        var seen = await LineAsync(scene);

        await scene.RunAsync("line set ~A ~B --quantity 5 --set torque=9 --sandbox ~box", bob.Token);
        await ann.Client.Structures.EditLinesAsync(Resent(scene, seen, edit => edit.FindNumber = "7"));
        await scene.RunAsync("line set ~A ~B --designators R1-R5 --sandbox ~box", bob.Token);

        var line = await LineAsync(scene);
        Assert.Equal(("5", "7", "R1-R5"), (line.Quantity, line.FindNumber, line.Designators));
        Assert.Equal("9", line.Attributes["torque"]);
    }

    [Theory]
    [InlineData("--quantity 5")]
    [InlineData("--unit kg")]
    [InlineData("--set torque=9")]
    public async Task An_edit_of_what_a_colleague_has_changed_in_a_line_is_refused(string theirs)
    {
        var (scene, ann, bob) = await SandboxAsync();
        var seen = await LineAsync(scene);
        await scene.RunAsync($"line set ~A ~B {theirs} --sandbox ~box", bob.Token);

        await RefusedAsync(ErrorReason.Stale, ann.Client.Structures.EditLinesAsync(Resent(scene, seen, edit =>
        {
            edit.Quantity = "3";
            edit.Attributes["torque"] = "4";
        })));
    }

    [Theory]
    [InlineData("--find-number 4")]
    [InlineData("--substitute ~C")]
    public async Task A_line_is_removed_only_as_it_was_seen(string theirs)
    {
        var (scene, ann, bob) = await SandboxAsync();
        var seen = await LineAsync(scene);
        await scene.RunAsync($"line set ~A ~B {theirs} --sandbox ~box", bob.Token);
        static void Remove(LineEdit edit) => edit.Operation = LineOperation.Remove;

        await RefusedAsync(ErrorReason.Stale, ann.Client.Structures.EditLinesAsync(Resent(scene, seen, Remove)));
        var removed = await ann.Client.Structures.EditLinesAsync(Resent(scene, await LineAsync(scene), Remove));

        Assert.Empty(removed.Lines);
    }

    [Fact]
    public async Task Attributes_are_merged_one_by_one()
    {
        var (scene, ann, bob) = await SandboxAsync();
        await scene.RunAsync("edit ~A --set colour=red --sandbox ~box", bob.Token);
        EditObjectsRequest Sending(string colour) => new()
        {
            Edits =
            {
                new ObjectEdit
                {
                    Object = scene.In("box", "A"),
                    Attributes = { ["colour"] = colour, ["finish"] = "matt" },
                    SeenAttributes = { ["colour"] = "", ["finish"] = "" },
                },
            },
        };

        await RefusedAsync(ErrorReason.Stale, ann.Client.Objects.EditObjectsAsync(Sending("blue")));
        var edited = (await ann.Client.Objects.EditObjectsAsync(Sending(""))).Objects[0];

        Assert.Equal(("red", "matt"), (edited.Attributes["colour"], edited.Attributes["finish"]));
    }

    [Fact]
    public async Task A_colleagues_file_is_neither_replaced_nor_removed_unseen()
    {
        var (scene, ann, bob) = await SandboxAsync();
        var copy = scene.In("box", "A");
        var first = await ann.Client.UploadAsync(copy, "a.txt", new MemoryStream([1]));
        var seen = await ann.Client.GetAsync(copy);
        var second = await bob.Client.UploadAsync(copy, "a.txt", new MemoryStream([2]));
        await bob.Client.UploadAsync(copy, "b.txt", new MemoryStream([3]));
        EditObjectsRequest Removing(AttachedFile file) => new()
        {
            Edits =
            {
                new ObjectEdit { Object = copy, RemoveFiles = { "a.txt" }, SeenFiles = { ["a.txt"] = file.Sha256 } },
            },
        };

        await RefusedAsync(ErrorReason.Stale, ann.Client.UploadAsSeenAsync(seen, "a.txt", new MemoryStream([4])));
        await RefusedAsync(ErrorReason.Stale, ann.Client.UploadAsSeenAsync(seen, "b.txt", new MemoryStream([4])));
        await RefusedAsync(ErrorReason.Stale, ann.Client.Objects.EditObjectsAsync(Removing(first)));
        await ann.Client.UploadAsSeenAsync(seen, "c.txt", new MemoryStream([4]));
        await ann.Client.Objects.EditObjectsAsync(Removing(second));

        Assert.Equal(["b.txt", "c.txt"], (await ann.Client.GetAsync(copy)).Files.Select(file => file.Name));
    }

    [Fact]
    public async Task The_title_and_the_description_of_a_change_are_merged()
    {
        var scene = await Scene.OnAsync();
        await scene.RunAsync("change create --number ~CN --title 'A change'");
        await scene.RunAsync("change edit ~CN --title Theirs");
        EditChangeRequest Sending(string title, string description) => new()
        {
            Change = scene.Ref("CN"),
            Title = title,
            SeenTitle = "A change",
            Attributes = { ["description"] = description },
            SeenAttributes = { ["description"] = "" },
        };

        await RefusedAsync(ErrorReason.Stale, scene.Admin.Changes.EditChangeAsync(Sending("Ours", "")));
        var item = (await scene.Admin.Changes.EditChangeAsync(Sending("A change", "More"))).Change.Object;
        await RefusedAsync(ErrorReason.Stale, scene.Admin.Changes.EditChangeAsync(Sending("A change", "Less")));

        Assert.Equal(("Theirs", "More"), (item.Name, item.Attributes["description"]));
    }

    [Theory]
    [InlineData("--expires 2099-03-31")]
    [InlineData("--stand-in ~T")]
    [InlineData("--context ~T --serial 5-9")]
    public async Task The_scope_of_a_variance_is_replaced_only_as_it_was_seen(string theirs)
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T X 1");
        await scene.RunAsync("change create --number ~DV --title Rings --type deviation");
        await scene.RunAsync("change affect ~DV ~X --context ~T --serial 1-9 --expires 2099-01-31");
        async Task<AddLinksRequest> ReadAndEditAsync() => new()
        {
            Change = scene.Ref("DV"),
            Kind = ChangeLinkKind.Affected,
            Objects = { scene.Ref("X") },
            Effectivity = scene.Serial("T", "1-4"),
            ExpiryDate = "2099-02-28",
            ClearStandIn = true,
            Seen = (await scene.Admin.Changes.GetChangeAsync(new() { Change = scene.Ref("DV") }))
                .Change.Affected[0].Details,
        };

        var outdated = await ReadAndEditAsync();
        await scene.RunAsync($"change affect ~DV ~X {theirs}");

        await RefusedAsync(ErrorReason.Stale, scene.Admin.Changes.AddLinksAsync(outdated));
        await scene.Admin.Changes.AddLinksAsync(await ReadAndEditAsync());
    }

    /// <summary>A uses B, and is checked out to their sandbox.</summary>
    private static async Task<(Scene Scene, Person Ann, Person Bob)> SandboxAsync()
    {
        var scene = await Scene.OnAsync();
        var ann = await scene.UserAsync("ann", "engineers");
        var bob = await scene.UserAsync("bob", "engineers");
        await scene.ApplyAsync("""
            types:
              - { name: ~cast, parent: part, attributes: [{ name: colour, kind: text }, { name: finish, kind: text }] }
            """);
        await scene.CreateTypedAsync("A", "~cast");
        await scene.CreateAsync("C");
        await scene.ImportAsync("A B 1");
        await scene.RunAsync("sandbox create ~box --member ~bob", ann.Token);
        await scene.RunAsync("sandbox checkout ~box ~A", ann.Token);
        return (scene, ann, bob);
    }

    private static async Task<Line> LineAsync(Scene scene) =>
        (await scene.Admin.Structures.ListLinesAsync(new() { Parents = { scene.In("box", "A") } })).Lines[0].Line;

    private static EditLinesRequest Resent(Scene scene, Line seen, Action<LineEdit> change)
    {
        var edit = new LineEdit
        {
            Operation = LineOperation.Set,
            Child = scene.Ref("B"),
            Quantity = seen.Quantity,
            Unit = seen.Unit,
            FindNumber = seen.FindNumber,
            Designators = seen.Designators,
            NotFitted = seen.NotFitted,
            Seen = seen,
        };
        change(edit);
        return new() { Parent = scene.In("box", "A"), Edits = { edit } };
    }
}
