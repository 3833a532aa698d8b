using Plm.Platform.Errors;
using Plm.Platform.Settings;
using static Plm.Tests.Import.SampleBom;

namespace Plm.Tests.Import;

public sealed class SheetBoundsTests
{
    private static readonly string[][] Rows = [["PN", "Qty", "Note"], ["A", "1", "Two words"], ["B", "2", "x"]];

    [Theory]
    [InlineData("ImportColumns", 3)]
    [InlineData("ImportCells", 9)]
    [InlineData("ImportRowLength", 11)]
    public async Task A_table_may_reach_a_limit_and_not_pass_it(string name, int size)
    {
        Limits At(int value) => name switch
        {
            "ImportColumns" => new() { ImportColumns = value },
            "ImportCells" => new() { ImportCells = value },
            _ => new() { ImportRowLength = value },
        };

        SampleFile[] files =
        [
            Request(string.Join('\n', Rows.Select(row => string.Join(',', row)))),
            Request(await WorkbookAsync(("BOM", Rows))),
        ];

        Assert.All(files, file => Assert.StartsWith("top>A 1 ea", Read(file, At(size))));
        Assert.All(files, file => Assert.Equal(name, RefusalOf(file, At(size - 1)).Subject));
    }

    [Fact]
    public async Task A_value_in_a_workbooks_last_column_is_refused_with_its_line()
    {
        object[] stray = ["B", 1, .. new object[16_381], "x"];

        var refusal = RefusalOf(Request(await WorkbookAsync(("BOM", [["PN", "Qty"], ["A", 1], stray]))), new());

        Assert.Equal("ImportColumns", refusal.Subject);
        Assert.Equal("Line 3 reaches to column 16,384.", Assert.Single(refusal.Problems));
    }

    [Fact]
    public void Empty_cells_at_the_end_of_a_row_are_no_columns() =>
        Assert.Equal("top>A 1 ea", Read(Request($"PN,Qty{new string(',', 16_000)}\nA,1{new string(',', 16_000)}")));

    [Fact]
    public void An_endless_row_is_refused_before_it_is_split()
    {
        const int Length = 20_000_000;
        var file = Request($"PN,Qty\nA,1{new string(',', Length)}");
        var before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Equal("ImportRowLength", RefusalOf(file, new() { ImportRowLength = 1000 }).Subject);

        // A few copies of the text are made. A cell for each comma would take over 20 bytes.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10L * Length);
    }

    [Fact]
    public async Task A_workbooks_endless_cell_is_refused_before_it_is_held_and_many_short_rows_are_not()
    {
        const int Length = 30_000_000;
        var limits = new Limits { BulkMegabytes = 16 };
        var endless = Request(await WorkbookAsync(("BOM", [["PN", "Qty"], [new string('x', Length), 1]])));
        object[][] notes = [.. Enumerable.Repeat<object[]>([new string('x', 1000)], 10_000)];
        var ordinary = Request(await WorkbookAsync(("BOM", Rows), ("hidden", notes)));
        var before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Equal("BulkMegabytes", RefusalOf(endless, limits).Subject);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, Length);
        Assert.StartsWith("top>A 1 ea", Read(ordinary, limits));
    }

    private static RefusalException RefusalOf(SampleFile file, Limits limits) =>
        Assert.Throws<RefusalException>(() => Read(file, limits));
}
