using Plm.Client;
using Plm.Tests.Branches;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

/// <summary>A line keeps its place and its facts, and those facts show wherever the line does.</summary>
public sealed class LinePlaceTests
{
    private const string Board = """
        parent,number,quantity,find,designators,Maker
        ~A,~B,2,10,"R1, R2",Würth 50%
        ~A,~C,1,20,,Vishay
        """;

    [Fact]
    public async Task A_replacement_takes_the_childs_place_on_a_line_that_keeps_all_else()
    {
        var scene = await BoardAsync();
        await scene.CheckOutAsync("A");
        await scene.RunAsync("line set ~A ~B --substitute ~New");
        var before = await LinesAsync(scene);

        await EditAsync(scene, Replace(scene, "B", "New"));

        var expected = new Line(before[0]) { Child = scene["~New"], ChildId = (await scene.GetAsync("New")).MasterId };
        expected.Substitutes.Clear();
        Assert.Equal([expected, before[1]], await LinesAsync(scene));
    }

    [Fact]
    public async Task A_replacement_is_a_readable_part_that_closes_no_cycle_on_a_line_that_is_set()
    {
        var scene = await BoardAsync();
        var ann = (await scene.UserAsync("ann", "engineers")).Client;
        await scene.ImportAsync("Top A 1");
        await scene.CreateTypedAsync("Doc", "document");
        await scene.HideAsync("New");
        await scene.CheckOutAsync("A", ann);

        await RefusedAsync(ErrorReason.Cycle, EditAsync(scene, Replace(scene, "B", "Top"), ann));
        await RefusedAsync(ErrorReason.NotFound, EditAsync(scene, Replace(scene, "B", "New"), ann));
        await RefusedAsync(ErrorReason.InvalidField, EditAsync(scene, Replace(scene, "B", "Doc"), ann));
        await RefusedAsync(
            ErrorReason.InvalidField,
            EditAsync(scene, new(Replace(scene, "B", "C")) { Operation = LineOperation.Add }, ann));
    }

    [Fact]
    public async Task A_replacement_under_a_notice_changes_the_draft_and_brings_a_new_part_along()
    {
        var scene = await BoardAsync();
        await scene.SetStateAsync("A", "released", recursive: true);
        await scene.OpenAsync("CN", type: "");
        var parent = new ObjectRef(scene.Ref("A")) { Change = scene["~CN"] };

        await scene.Admin.Structures.EditLinesAsync(new() { Parent = parent, Edits = { Replace(scene, "B", "New") } });
        await scene.ApproveAsync("CN");

        Assert.Equal("A/B New/A*2 C/A", await scene.ShapeAsync("A", new() { State = "released" }));
        Assert.Equal("released", await scene.StatesAsync("New"));
    }

    [Theory, InlineData(0, "B C New"), InlineData(1, "New B C"), InlineData(2, "B New C"), InlineData(9, "B C New")]
    public async Task A_line_is_added_at_its_position_and_stays_there_after_the_check_in(int position, string order)
    {
        var scene = await BoardAsync();
        await scene.CheckOutAsync("A");

        await EditAsync(scene, new() { Operation = LineOperation.Add, Child = scene.Ref("New"), Position = position });
        await scene.CheckInAsync("A");

        Assert.Equal(order.Split(' '), (await LinesAsync(scene)).Select(line => scene.Plain(line.Child)));
        Assert.Equal(order.Split(' '), (await scene.RowsAsync("A")).Skip(1).Select(row => scene.Plain(row.Number)));
    }

    [Theory, InlineData(LineOperation.Add, -1), InlineData(LineOperation.Set, 1), InlineData(LineOperation.Remove, 1)]
    public async Task A_position_is_from_one_and_only_for_a_new_line(LineOperation operation, int position)
    {
        var scene = await BoardAsync();
        await scene.CheckOutAsync("A");

        await RefusedAsync(
            ErrorReason.InvalidField,
            EditAsync(scene, new() { Operation = operation, Child = scene.Ref("B"), Position = position }));
    }

    [Fact]
    public async Task A_child_on_two_lines_is_refused_with_their_ids_as_suggestions_over_grpc_and_in_the_tool()
    {
        var scene = await BoardAsync();
        await scene.CheckOutAsync("A");
        await scene.RunAsync("line add ~A ~B");
        var ids = (await LinesAsync(scene)).Where(line => line.Child == scene["~B"]).Select(line => line.Id).ToList();

        var refusal = await RefusedAsync(ErrorReason.InvalidField, EditAsync(scene, Replace(scene, "B", "New")));

        Assert.Equal(ids.Select(id => new Suggestion { Field = "line_id", Value = $"{id}" }), refusal.Suggestions());
        Assert.Contains(
            $"Add --line \"{ids[0]}\" or --line \"{ids[1]}\"", (await scene.TryAsync("line remove ~A ~B")).Errors);
        await EditAsync(scene, new(Replace(scene, "B", "New")) { LineId = ids[1] });
        Assert.Equal(["B", "C", "New"], (await LinesAsync(scene)).Select(line => scene.Plain(line.Child)));
    }

    [Theory, InlineData(false), InlineData(true)]
    public async Task A_use_has_the_facts_of_its_line(bool asksQuestion)
    {
        var scene = await BoardAsync();
        var question = asksQuestion ? new Configuration { State = "in-work" } : null;
        var request = new WhereUsedRequest { Part = scene.Ref("B"), Configuration = question };

        var use = Assert.Single(await scene.Admin.Structures.WhereUsed(request).CollectAsync(part => part.Uses));

        Assert.Equal(
            ("10", "R1, R2", "Würth 50%"), (use.FindNumber, use.Designators, Assert.Single(use.Attributes).Value));
    }

    [Theory]
    [InlineData("vishay", "C")]
    [InlineData("würth", "B")]
    [InlineData("WÜRTH 50%", "B")]
    [InlineData("v%y", "")]
    [InlineData("maker", "")]
    [InlineData("würth vishay", "")]
    public async Task A_search_in_lines_finds_a_part_by_the_values_on_a_line_that_uses_it(string words, string found)
    {
        var scene = await BoardAsync();

        Assert.Equal(found, await SearchAsync(scene, scene.Admin, words, inLines: true));
        Assert.Equal("", await SearchAsync(scene, scene.Admin, words, inLines: false));
    }

    [Fact]
    public async Task A_search_in_lines_passes_over_a_hidden_assembly_and_anothers_working_copy()
    {
        var scene = await BoardAsync();
        var viewer = (await scene.UserAsync("viewer", "viewers")).Client;
        await scene.CheckOutAsync("A");
        await scene.RunAsync("line set ~A ~B --set note=unpublished");

        Assert.Equal("", await SearchAsync(scene, viewer, "unpublished", inLines: true));
        Assert.Equal("C", await SearchAsync(scene, viewer, "vishay", inLines: true));
        await scene.CheckInAsync("A");
        await scene.HideAsync("A");
        Assert.Equal("", await SearchAsync(scene, viewer, "vishay", inLines: true));
    }

    [Fact]
    public async Task A_conflict_names_its_line_and_the_values_in_which_the_sides_differ()
    {
        var scene = await BoardAsync();
        await scene.ApplyAsync("types: [{ name: ~cast, parent: part, attributes: [{ name: finish, kind: text }] }]");
        await scene.RunAsync("retype ~A --type ~cast");
        await BranchSteps.OpenAsync(scene, "s1", "A");
        await BranchSteps.OpenAsync(scene, "s2", "A");
        await scene.RunAsync("line set ~A ~C --quantity 2 --find-number 30 --set Maker=Yageo --sandbox ~s1");
        await scene.RunAsync("line set ~A ~C --quantity 3 --find-number 30 --sandbox ~s2");
        await scene.RunAsync("line remove ~A ~B --sandbox ~s1");
        await scene.RunAsync("line set ~A ~B --find-number 11 --sandbox ~s2");
        await scene.RunAsync("edit ~A --set finish=red --sandbox ~s1");
        await scene.RunAsync("edit ~A --set finish=blue --sandbox ~s2");
        await scene.CheckInSandboxAsync("s1");

        var conflicts = (await scene.CheckInSandboxAsync("s2", new() { DryRun = true })).Conflicts
            .ToDictionary(one => scene.Plain(one.Subject), one => one.Values);

        Assert.Equal(["the attribute finish", "the line for B", "the line for C"], conflicts.Keys.Order());
        Assert.Empty(conflicts["the line for B"]);
        Assert.Equal(
            ["quantity: 1 ea, 3 ea, 2 ea", "Maker: Vishay, Vishay, Yageo"],
            conflicts["the line for C"].Select(one => $"{one.Name}: {one.Base}, {one.Ours}, {one.Theirs}"));
        var refusal = await RefusedAsync(ErrorReason.Conflict, scene.CheckInSandboxAsync("s2"));
        Assert.Equal("choices", Assert.Single(refusal.Suggestions()).Field);
    }

    private static async Task<Scene> BoardAsync()
    {
        var scene = await Scene.OnAsync();
        await scene.Admin.Imports.ImportBomAsync(scene.File(Board));
        await scene.CreateAsync("New");
        return scene;
    }

    private static LineEdit Replace(Scene scene, string child, string replacement) =>
        new() { Operation = LineOperation.Set, Child = scene.Ref(child), Replacement = scene.Ref(replacement) };

    private static async Task EditAsync(Scene scene, LineEdit edit, PlmClient by = null) =>
        await (by ?? scene.Admin).Structures.EditLinesAsync(new() { Parent = scene.Ref("A"), Edits = { edit } });

    private static Task<List<Line>> LinesAsync(Scene scene) =>
        scene.Admin.Structures.ListLines(new() { Parents = { scene.Ref("A") }, WorkingCopies = true })
            .CollectAsync(part => part.Lines.Select(one => one.Line));

    private static async Task<string> SearchAsync(Scene scene, PlmClient by, string words, bool inLines)
    {
        var found = await by.Objects.SearchObjectsAsync(new() { Text = $"{scene.Prefix} {words}", InLines = inLines });
        return scene.Plain(string.Join(' ', found.Objects.Select(one => one.Number)));
    }
}
