using Plm.Gateway.Web.Workbench;
using Plm.Platform.Errors;
using Plm.Versioning.V1;

namespace Plm.Tests.Web;

public sealed class GridTests
{
    private static readonly BomTree Machine = new(
        [Row(0, "Top"), Row(1, "R10", "10"), Row(2, "Pin"), Row(1, "R9", "9"), Row(2, "Cap"), Row(2, "Pin")],
        new Dictionary<long, List<Line>>());

    [Fact]
    public void Sorting_keeps_each_line_in_its_assembly_and_goes_by_value()
    {
        var view = new GridView();

        view.SortBy("number");
        Assert.Equal("Top R9 Cap Pin R10 Pin", Shown(view));
        view.SortBy("number");
        Assert.Equal("Top R10 Pin R9 Pin Cap", Shown(view));
        view.SortBy("quantity");
        Assert.Equal("Top R9 Cap Pin R10 Pin", Shown(view));
    }

    [Fact]
    public void A_folded_row_is_found_and_selecting_it_unfolds_only_its_way()
    {
        var view = new GridView { Sought = "cap" };
        view.FoldAll(Machine, isFolded: true);
        Assert.Equal("Top R10 R9", Shown(view));

        view.Select(Assert.Single(view.Matches));

        Assert.Equal("Top R10 R9 Cap Pin", Shown(view));
    }

    [Fact]
    public void Hiding_the_others_keeps_the_assemblies_above_each_match() =>
        Assert.Equal("Top R10 Pin R9 Pin", Shown(new() { Sought = "PIN", HidesOthers = true }));

    [Fact]
    public void The_redline_marks_each_edit_and_no_line_that_was_only_put_back()
    {
        List<Line> before = [Row(1, "Gone").ToLine(), Row(1, "More").ToLine(), Row(1, "Back").ToLine()];
        var back = new BomRow(Row(1, "Back")) { LineId = 7 };

        var tree = new BomTree(
            [Row(0, "Top"), Row(1, "More", "2"), back, Row(1, "New")],
            new Dictionary<long, List<Line>> { [IdOf("Top")] = before });

        Assert.Equal(
            "Gone:Removed More:Changed Back:None New:Added",
            string.Join(' ', tree.Top.Children.Select(row => $"{row.Row.Number}:{row.Change}")));
        Assert.Equal(3, tree.LineCount);
    }

    [Fact]
    public async Task An_undo_names_a_line_that_was_put_back_by_its_new_id()
    {
        var (first, edited) = (Row(1, "Pin").ToLine(), Row(1, "Pin", "5").ToLine());
        var (undo, top) = (new UndoHistory(), ObjectRef.ToVersion(IdOf("Top")));
        undo.Push("the quantity", top, [LineEdits.Between(first, edited)], [first], [edited]);
        undo.Push("the removal", top, [LineEdits.Remove(edited)], [edited], []);
        var sent = new List<LineEdit>();
        Task<EditLinesResponse> Send(EditLinesRequest request)
        {
            sent.AddRange(request.Edits);
            return Task.FromResult(new EditLinesResponse { Lines = { new Line(edited) { Id = 99 } } });
        }

        await undo.UndoAsync(TreeOf(), Send);
        await undo.UndoAsync(TreeOf(), Send);

        Assert.Equal(
            [(LineOperation.Add, 0, "5"), (LineOperation.Set, 99L, "1")],
            sent.Select(edit => (edit.Operation, edit.LineId, edit.Quantity)));
        Assert.Null(undo.NextIn(TreeOf()));
    }

    [Fact]
    public async Task A_removal_is_not_undone_where_its_version_is_not_shown_or_its_line_is_back()
    {
        var pin = Row(1, "Pin").ToLine();
        var undo = new UndoHistory();
        undo.Push("the removal", ObjectRef.ToVersion(IdOf("Top")), [LineEdits.Remove(pin)], [pin], []);

        Assert.Null(undo.NextIn(new([Row(0, "Other")], new Dictionary<long, List<Line>>())));
        await Assert.ThrowsAsync<RefusalException>(
            () => undo.UndoAsync(TreeOf(Row(1, "Pin")), _ => throw new InvalidOperationException("It was sent.")));
    }

    private static BomTree TreeOf(params BomRow[] rows) =>
        new([Row(0, "Top"), .. rows], new Dictionary<long, List<Line>>());

    private static long IdOf(string number) => number.Aggregate(0L, (id, letter) => (id * 256) + letter);

    private static BomRow Row(int level, string number, string quantity = "1") => new()
    {
        Level = level,
        Number = number,
        Quantity = quantity,
        Unit = "ea",
        LineId = IdOf(number),
        VersionId = IdOf(number),
    };

    private static string Shown(GridView view)
    {
        view.Arrange(Machine, GridColumn.Standard);
        return string.Join(' ', view.Visible.Select(row => row.Row.Number));
    }
}
