using Google.Protobuf.WellKnownTypes;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Branches;

public sealed class SandboxTests
{
    [Fact]
    public async Task Only_members_see_the_work_by_any_route()
    {
        var scene = await Scene.OnAsync();
        var (member, other) =
            (await scene.UserAsync("member", "engineers"), await scene.UserAsync("other", "engineers"));
        await scene.ImportAsync("A B 1");
        await scene.OpenAsync("s", "A");
        await scene.CreateInAsync("s", "Secret");
        await scene.LineAsync("s", "add Secret B");
        await scene.RunAsync("sandbox members ~s --add ~member");
        Task<List<ObjectVersion>> GetAsync(Person by, ObjectRef one) =>
            by.Client.Objects.GetObjects(new() { Objects = { one } }).CollectAsync(part => part.Objects);
        var secret = (await GetAsync(member, scene.In("s", "Secret")))[0];
        var inside = new Configuration { Sandbox = scene["~s"] };

        await RefusedAsync(ErrorReason.NotFound, GetAsync(other, scene.In("s", "A")));
        await RefusedAsync(ErrorReason.NotFound, GetAsync(other, ObjectRef.ToVersion(secret.Id)));
        await RefusedAsync(ErrorReason.NotFound, GetAsync(other, ObjectRef.ToMaster(secret.MasterId)));
        await RefusedAsync(ErrorReason.NotFound, scene.RowsAsync("A", inside, other.Client));
        await RefusedAsync(ErrorReason.NotFound, other.Client.Checks.ExplainAccessAsync(
            new() { Question = new() { Permission = "read", Objects = { scene.In("s", "Secret") } } }));
        Assert.Empty((await other.Client.Objects.SearchObjectsAsync(new() { Text = scene["~Secret"] })).Objects);
        Assert.Empty((await other.Client.Sandboxes.ListSandboxesAsync(new())).Sandboxes);
        Assert.Single((await other.Client.Structures.WhereUsedAsync(new() { Part = scene.Ref("B") })).Uses);
        Assert.Equal(2, (await member.Client.Structures
            .WhereUsedAsync(new() { Part = scene.Ref("B"), Configuration = inside })).Uses.Count);
        var copy = Assert.Single(
            (await other.Client.Sandboxes.ListCopiesAsync(new() { Objects = { scene.Ref("A") } })).Copies);
        Assert.Equal((scene["~s"], null), (copy.Sandbox, copy.Working));

        await RefusedAsync(
            ErrorReason.NotAuthorized, member.Client.Sandboxes.DeleteSandboxAsync(new() { Sandbox = scene["~s"] }));
        await scene.HideAsync("A");
        await RefusedAsync(ErrorReason.NotFound, GetAsync(member, scene.In("s", "A")));
        await scene.RunAsync("sandbox members ~s --remove ~member");
        await RefusedAsync(ErrorReason.NotFound, GetAsync(member, ObjectRef.ToVersion(secret.Id)));
    }

    [Fact]
    public async Task Work_in_a_sandbox_reaches_the_enterprise_only_by_its_check_in()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1");
        await scene.OpenAsync("s", "A");
        await scene.CreateInAsync("s", "New");
        await scene.CheckOutAsync("B");
        var created = (await scene.Admin.Objects.GetObjects(new() { Objects = { scene.In("s", "New") } })
            .CollectAsync(p => p.Objects))[0];
        var edit = scene.Edit("B", LineOperation.Add, "New");
        edit.Edits[0].Child = ObjectRef.ToVersion(created.Id);

        await RefusedAsync(ErrorReason.NotCheckedOut, scene.LineAsync("s", "add B New"));
        await RefusedAsync(ErrorReason.InvalidField, scene.Admin.Structures.EditLinesAsync(edit));
        await RefusedAsync(
            ErrorReason.WrongState, scene.Admin.Objects.ReviseAsync(new() { Objects = { scene.In("s", "A") } }));
        await RefusedAsync(
            ErrorReason.WrongState,
            scene.Admin.Lifecycle.SetStateAsync(new() { Objects = { scene.In("s", "A") }, State = "released" }));
        await RefusedAsync(ErrorReason.WrongState, scene.Admin.Baselines.CreateBaselineAsync(
            new() { Name = scene["~b"], Structure = new() { Top = scene.In("s", "A") } }));
        await RefusedAsync(ErrorReason.CheckedOut, scene.ImportAsync("A B 2"));
    }

    [Fact]
    public async Task Remove_deletes_undoes_and_unshares_and_the_past_stays()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1");
        await scene.OpenAsync("s", "A");
        await scene.CreateInAsync("s", "New");
        await scene.LineAsync("s", "add A New");
        await scene.Admin.Objects.CheckOutAsync(new() { Objects = { scene.In("s", "A") } });
        await scene.RunAsync("sandbox share ~s ~B");
        var then = new Configuration { Sandbox = scene["~s"], AsOf = Timestamp.FromDateTime(DateTime.UtcNow) };
        RemoveFromSandboxRequest Remove(string numbers) =>
            new() { Sandbox = scene["~s"], Objects = { numbers.Split(' ').Select(number => scene.Ref(number)) } };

        await RefusedAsync(ErrorReason.InUse, scene.Admin.Sandboxes.RemoveFromSandboxAsync(Remove("New")));
        await RefusedAsync(
            ErrorReason.NotFound, scene.Admin.Sandboxes.RemoveFromSandboxAsync(new(Remove("B")) { OnlyUndo = true }));
        await RefusedAsync(
            ErrorReason.InUse, scene.Admin.Sandboxes.DeleteSandboxAsync(new() { Sandbox = scene["~s"] }));
        var done = await scene.Admin.Sandboxes.RemoveFromSandboxAsync(Remove("A B New"));

        Assert.Equal(
            ["A", "New", "B"],
            new[] { done.Originals.Single().Number, done.Deleted.Single(), done.Unshared.Single() }.Select(
                scene.Plain));
        Assert.Equal("A/A B/A", await scene.ShapeAsync("A", new() { Sandbox = scene["~s"] }));
        Assert.Equal("A/A B/A New/A", await scene.ShapeAsync("A", then));
        await scene.CheckOutAsync("A");
        await scene.RunAsync("sandbox delete ~s");
        await scene.OpenAsync("s");
        Assert.Equal("A/A B/A", await scene.ShapeAsync("A", then));
    }

    [Fact]
    public async Task The_baseline_keeps_what_was_shared_until_it_is_replaced_and_never_hides_the_sandboxes_work()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1");
        await scene.CreateAsync("Other");
        await scene.OpenAsync("s", "A");
        async Task<int> ShareAsync(bool keep) => (await scene.Admin.Sandboxes.ShareAsync(new()
        {
            Sandbox = scene["~s"],
            Iterations =
                { new IterationChoice { Object = scene.Ref("A") }, new IterationChoice { Object = scene.Ref("B") } },
            KeepExisting = keep,
        })).Objects.Count;
        async Task<string> HeldAsync(GetSandboxBaselinesRequest request) =>
            scene.Plain(string.Join(", ", (await scene.Admin.Sandboxes
            .GetSandboxBaselinesAsync(new(request) { Sandboxes = { scene["~s"] } })).Baselines[0].Objects.Select(
                one => one.Label)));

        Assert.Equal(1, await ShareAsync(keep: false));
        await scene.ReviseAsync("B");
        Assert.Equal(0, await ShareAsync(keep: true));

        Assert.Equal("A/A B/A", await scene.ShapeAsync("A", new() { Sandbox = scene["~s"] }));
        Assert.Equal("A A in s, B A", await HeldAsync(new()));
        Assert.Equal("B A, Other A", await HeldAsync(
            new() { Objects = { scene.Ref("B"), scene.Ref("Other") }, OrLatest = true }));
        Assert.Equal("", await HeldAsync(new() { Objects = { scene.Ref("B") }, SameBranch = true }));
        Assert.Equal(1, await ShareAsync(keep: false));
        Assert.Equal("A A in s, B B", await HeldAsync(new()));
    }

    [Theory, InlineData(false, "Doc B, Loose B, P B"), InlineData(true, "Doc C, Loose B")]
    public async Task A_refresh_keeps_parts_and_their_documents_in_step(bool documentCentric, string expected)
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("P", "Loose");
        await scene.CreateTypedAsync("Doc", "document");
        async Task DescribeAsync()
        {
            await scene.CheckOutAsync("P");
            var link = new LinkEdit { Kind = LinkKind.Describes, Document = scene.Ref("Doc") };
            await scene.Admin.Objects.EditObjectsAsync(
                new() { Edits = { new ObjectEdit { Object = scene.Ref("P"), AddLinks = { link } } } });
            await scene.CheckInAsync("P");
        }

        await DescribeAsync();
        await scene.OpenAsync("s");
        await scene.RunAsync("sandbox share ~s ~P ~Doc ~Loose");
        await scene.Admin.Objects.ReviseAsync(
            new() { Objects = { scene.Ref("P"), scene.Ref("Doc"), scene.Ref("Loose") } });
        await DescribeAsync();
        await scene.ReviseAsync("Doc");
        var query = new RefreshQuery { Sandbox = scene["~s"], DocumentCentric = documentCentric };

        var found = (await scene.Admin.Sandboxes.ListRefreshCandidatesAsync(new() { Query = query })).Candidates;
        var done = (await scene.Admin.Sandboxes.RefreshSandboxAsync(new() { Query = query })).Refreshed;

        Assert.Equal(expected, scene.Plain(string.Join(", ", found.Select(one => one.Newer.Label).Order())));
        Assert.Equal(found, done);
        Assert.Empty((await scene.Admin.Sandboxes.ListRefreshCandidatesAsync(new() { Query = query })).Candidates);
    }

    [Fact]
    public async Task Originals_copies_and_check_ins_lead_to_each_other()
    {
        var scene = await Scene.OnAsync();
        var user = await scene.UserAsync("user", "engineers");
        await scene.ImportAsync("A B 1");
        await scene.RunAsync("sandbox create ~s", user.Token);
        await scene.RunAsync("sandbox checkout ~s ~A ~B --folder drafts --note Trial", user.Token);
        await scene.LineAsync("s", "set A B 2");
        await user.Client.Objects.CheckOutAsync(new() { Objects = { scene.In("s", "B") } });
        await scene.CheckInSandboxAsync("s", new() { Objects = { scene.Ref("A") } });
        async Task<Copy[]> CopiesAsync(ListCopiesRequest request) =>
            [.. (await user.Client.Sandboxes.ListCopiesAsync(request)).Copies];

        var ended = Assert.Single(await CopiesAsync(
            new() { Objects = { scene.Ref("A") }, Role = CopyRole.CheckedIn, IncludeTerminal = true }));
        var fromCopy =
            new ListCopiesRequest { Objects = { ObjectRef.ToVersion(ended.Working.Id) }, IncludeTerminal = true };

        Assert.Equal(
            (1, 2, true, "/drafts", "Trial"),
            (ended.Original.Iteration, ended.CheckedIn.Iteration, ended.Terminal, ended.Folder, ended.Note));
        Assert.Equal(ended, Assert.Single(await CopiesAsync(fromCopy)));
        Assert.Empty(await CopiesAsync(new(fromCopy) { Role = CopyRole.Original }));
        Assert.Equal(scene["~B"], Assert.Single(await CopiesAsync(new() { User = user.Name })).Working.Number);
        Assert.Empty(await CopiesAsync(new() { User = user.Name, ExcludeCheckedOut = true }));
        await RefusedAsync(
            ErrorReason.Frozen, user.Client.Objects.CheckOutAsync(new() { Objects = { fromCopy.Objects } }));
        Assert.Contains(await scene.EventsAsync("versioning"), one => one.Name == "checked-in-from-sandbox");
    }

    [Fact]
    public async Task A_refresh_takes_no_document_that_its_own_configuration_leaves_out()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("P", "Other");
        await scene.CreateTypedAsync("Doc", "document");
        await scene.SetStateAsync("Doc", "released");
        await scene.OpenAsync("s");
        await scene.RunAsync("sandbox share ~s ~P ~Doc ~Other");
        await scene.RunAsync("revise ~Doc ~Other");
        await scene.CheckOutAsync("P");
        await scene.RunAsync("link add ~P ~Doc");
        await scene.CheckInAsync("P");

        var listed = await scene.RunAsync("sandbox refresh ~s ~P ~Doc --document-state released --dry-run");

        Assert.Matches(@"^NUMBER.*\nP +A.1 +A.2\n$", scene.Plain(listed));
    }

    [Fact]
    public async Task An_entry_on_the_original_counts_for_its_copy_and_questions_about_that_get_true_answers()
    {
        var scene = await Scene.OnAsync();
        var guest = await scene.UserAsync("guest");
        await scene.UserAsync("outsider", "engineers");
        await scene.CreateAsync("A");
        await scene.RunAsync("entry add ~A --principal user:~guest --permission read --permission modify");
        await scene.RunAsync("sandbox create ~s --member ~guest");
        await scene.RunAsync("sandbox checkout ~s ~A", guest.Token);

        Assert.Equal("allowed\n", await scene.RunAsync("access check ~guest modify ~A --sandbox ~s", guest.Token));
        Assert.Contains("not a member", await scene.RunAsync("access explain ~outsider read ~A --sandbox ~s"));
        await scene.RunAsync("sandbox undo-checkout ~s ~A", guest.Token);
        await scene.CheckOutAsync("A");
    }

    [Fact]
    public async Task A_check_in_is_a_merge_to_the_guards_and_its_note_is_on_every_new_iteration()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "A B 1");
        await scene.OpenAsync("s", "A");
        await scene.CreateInAsync("s", "New");
        await scene.LineAsync("s", "add A New");
        await using var guard = await TestGuard.StartAsync(scene, "versioning", "pre-merge", "post-merge");
        guard.Answer = _ => new() { Veto = "no." };
        await RefusedAsync(ErrorReason.Vetoed, scene.CheckInSandboxAsync("s"));
        guard.Answer = _ => new();

        await scene.CheckInSandboxAsync("s", new() { Note = "Why" });

        var last = guard.Requests.Last();
        Assert.Equal(
            ("versioning.post-merge", "A.2"), (last.Event, last.Objects[0].Subject.Iterations.MergeSource.Label));
        var history = await scene.Admin.Iterations.ListIterationsAsync(new() { Object = scene.Ref("A") });
        Assert.Equal(["Why", "Why"], history.Iterations.Where(one => one.Revision == "B").Select(one => one.Note));
        Assert.Equal("Why", (await scene.GetAsync("New")).Note);
    }
}
