using System.Text;
using Plm.Platform.Errors;
using Plm.Platform.Events;
using Plm.Platform.Settings;
using static Plm.Tests.Import.SampleBom;

namespace Plm.Tests.Import;

public sealed class SavedFormTests
{
    private const string Expected = "top>007 2 ea; top>Düse, 90° 1250.5 mm; 007>12345678901234567890 0.25 kg";

    private static readonly string[][] Sample =
    [
        ["Level", "Part Number", "Qty"],
        ["1", "007", "2"],
        ["2", "12345678901234567890", "0.25 kg"],
        ["1", "Düse, 90°", "1,250.5 mm"],
    ];

    [Fact]
    public void Every_combination_of_encoding_separator_line_end_and_decimal_mark_reads_the_same()
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        static string Localize(string cell, string marks) =>
            string.Concat(cell.Select(c => c == '.' ? marks[0] : c == ',' ? marks[1] : c));

        var forms =
            from name in "utf-8 utf-16 utf-16BE windows-1252".Split(' ')
            from marked in Enumerable.Range(0, 2)
            from separator in ",;\t"
            from end in "\n \r\n \r".Split(' ')
            from marks in ".,:,.".Split(':')
            from title in ":Pump 7, issued in May".Split(':')
            let rows = Sample.Select(row =>
                $" \"{row[0]}\" {separator}\"{row[1]}\"{separator} \"{Localize(row[2], marks)}\"")
            let encoding = Encoding.GetEncoding(name)
            let text = (title.Length > 0 ? title + end + end : "") + string.Join(end, rows) + end + end
            select (marked == 1 ? encoding.GetPreamble() : []).Concat(encoding.GetBytes(text)).ToArray();

        Assert.All(forms, bytes => Assert.Equal(Expected, Read(Request(bytes))));
    }

    [Theory]
    [InlineData("windows-1252", "Größe Ø12 ±0,1 10µF")]
    [InlineData("windows-1250", "Łożysko kulkowe wału")]
    [InlineData("windows-1251", "Подшипник шариковый")]
    [InlineData("shift_jis", "ボルト六角")]
    [InlineData("gbk", "六角螺栓")]
    public void A_code_page_is_detected_and_named(string name, string part)
    {
        var request = Request(CodePagesEncodingProvider.Instance.GetEncoding(name).GetBytes($"PN;Qty\n{part};1\n"));

        Assert.Equal($"top>{part} 1 ea", Read(request));
        Assert.Contains($"read as {name}", Assert.Single(Warnings(request)));
    }

    [Fact]
    public void Damaged_utf8_is_not_taken_for_a_code_page() => Assert.Contains(
        "line 3: this is not utf-8 text", Assert.Single(Faults(Request([.. "PN,Qty\nDüse,1\nA"u8, 0xFF, .. ",1"u8]))));

    [Fact]
    public async Task A_workbook_reads_as_the_text_does_and_as_it_shows_its_numbers()
    {
        object[][] formatted =
        [
            ["Item", "PN", "Qty"],
            [1, (7.0, "000"), 1.125],
            [(1.1, "0.00"), 123456789012345.0, "0,5"],
            [2, (1234.0, "00-000"), (0.5, "0")],
            [3, "C", (10.0, "0 \"mm\"")],
        ];

        Assert.Equal(Expected, Read(Request(await WorkbookAsync(("BOM", [["Pump"], [], .. Sample])))));
        Assert.Equal(
            "top>007 1.125 ea; top>01-234 0.5 ea; top>C 10 mm; 007>123456789012345 0.5 ea",
            Read(Request(await WorkbookAsync(("BOM", formatted)))));
        Assert.Equal("T>A 1 ea; T>B 2 ea", Read(Request(
            await WorkbookAsync(("merged", [["Parent", "PN", "Qty"], ["T", "A", 1], ["", "B", 2]])))));
        Assert.Contains("line 2, column 1 (PN): a spreadsheet has turned", Assert.Single(
            Faults(Request(await WorkbookAsync(("BOM", [["PN", "Qty"], [12345678901234567.0, 1]]))))));
    }

    [Fact]
    public async Task The_one_sheet_that_looks_like_a_bom_is_read_and_several_need_a_choice()
    {
        object[][] other = [["PN", "Qty"], ["X", 9]];
        var one = Request(await WorkbookAsync(("Cover", [["Pump"]]), ("hidden", other), ("Parts", Sample)));
        var two = Request(await WorkbookAsync(("Parts", Sample), ("Spares", other)));

        Assert.Equal(Expected, Read(one));
        Assert.Contains("Add --sheet \"Parts\" or --sheet \"Spares\"", FaultWithOptions(two));
        Assert.Equal("top>X 9 ea", Read(two.With(options => options with { Sheet = "spares" })));
        Assert.Equal(Expected, Read(two.With(options => options with { Sheet = "1" })));
    }

    [Fact]
    public async Task A_workbook_that_is_damaged_or_unpacks_past_a_limit_is_refused()
    {
        var bytes = await WorkbookAsync(
            ("BOM", [["PN", "Qty", "Note"], .. Enumerable.Repeat<object[]>(["A", 1, new string('x', 1000)], 500)]));
        string Passed(Limits limits) => Assert.Throws<RefusalException>(() => Read(Request(bytes), limits)).Subject;

        Assert.InRange(bytes.Length, 0, 100_000);
        Assert.Equal("ImportBytes", Passed(new() { ImportBytes = 100_000 }));
        Assert.Equal("ImportLines", Passed(new() { ImportLines = 499 }));
        Assert.StartsWith("top>A 1 ea", Read(Request(bytes), new() { ImportLines = 500 }));
        Assert.Contains("it is damaged", Assert.Single(Faults(Request(bytes[..^100]))));
    }

    [Fact]
    public void What_could_be_misread_is_skipped_refused_or_warned_of()
    {
        Assert.Equal("top>A 1 ea; top>B 2 ea", Read(Request("PN,Qty\nA,1\nSubtotal,1\nB,2\n")));
        Assert.Contains("milli and mega", Assert.Single(Faults(Request("Designator,Value,Qty\nR1,1m,1\nR2,1M,1\n"))));
        Assert.Contains(
            Warnings(Request("PN,Total\nA,4\n").Map("quantity", "Total")),
            warning => warning.Contains("not as a total"));
        Assert.Contains(Warnings(Request("PN,Qty,Note\nA,1,\"x\nB,2,y\"\n")), warning => warning.Contains("astray"));
    }

    [Fact]
    public void Dotted_items_are_levels_unless_the_level_is_mapped_to_nothing()
    {
        var request = Request("Item,PN,Qty\n1,A,1\n1.1,B,2\n");

        Assert.Equal("A>B 2 ea", Read(request));
        Assert.Equal("top>A 1 ea; top>B 2 ea", Read(request.Map("level", "")));
    }
}
