using System.Text;
using Plm.Platform.Events;
using static Plm.Tests.Import.SampleBom;

namespace Plm.Tests.Import;

/// <summary>The reader alone. A result reads "parent>child quantity".</summary>
public sealed class BomReaderTests
{
    private const string Nested = "top>A 2 ea; top>C 1 ea; A>B 0.5 ea";

    [Theory]
    [InlineData("Level,Part Number,Qty\n1,A,2\n2,B,0.5\n1,C,1\n")]
    [InlineData("level,number,quantity\r\n0,top,\r\n.1,A,2\r\n..2,B,.5\r\n.1,C,1\r\n")]
    [InlineData("ITEM NO.\tPART NUMBER\tQTY.\r1\tA\t2\r1.10\tB\t0.5\r2\tC\t1")]
    [InlineData("Parent;Child;Menge\ntop;A;2\nA;B;0,5\ntop;C;1\n")]
    [InlineData("Pump, sheet 1\n\nLevel,PN,Qty\n 1 , A , 2 \n\n"
        + "2,B,0.5\nLevel,PN,Qty\n1,C,1,,\n,Total,3.5\n\nPrinted by: ERP\n")]
    public void Each_shape_gives_the_same_structure(string text) => Assert.Equal(Nested, Read(Request(text)));

    [Theory, InlineData("utf-8", true), InlineData("utf-16", true), InlineData("utf-16", false), InlineData(
        "utf-16BE", false)]
    public void Unicode_is_read_with_or_without_a_mark(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("number,qty\nµ-1,1\n")];

        Assert.Equal("top>µ-1 1 ea", Read(Request(bytes)));
    }

    [Fact]
    public void A_given_encoding_is_taken_as_it_is()
    {
        var request = Request(Encoding.Latin1.GetBytes("number,qty\nµ-1,1\n"));
        SampleFile In(string encoding) => request.With(options => options with { Encoding = encoding });

        Assert.Contains("line 2: this is not utf-8 text", Assert.Single(Faults(In("utf-8"))));
        Assert.Equal("top>µ-1 1 ea", Read(In("windows-1252")));
    }

    [Theory]
    [InlineData(
        "number,qty\n007,10 cm\n\"1,5\",\"1,234.5\"\n1/4\" OD,1e3\n",
        "top>007 10 cm; top>1,5 1234.5 ea; top>1/4\" OD 1000 ea")]
    [InlineData("number;qty\nA;1.000\nB;0,25\n", "top>A 1000 ea; top>B 0.25 ea")]
    [InlineData("number,qty\nA,1\nA,2\n", "top>A 1 ea; top>A 2 ea")]
    [InlineData("level,number,qty\n1,A,1\n2,B,2\n1,C,1\n2,A,1\n3,B,2\n", "top>A 1 ea; top>C 1 ea; A>B 2 ea; C>A 1 ea")]
    [InlineData("mpn,designator\nA,\"C1-C3, C9\"\n", "top>A 4 ea")]
    public void Numbers_stay_text_and_rows_are_never_merged(string text, string expected) =>
        Assert.Equal(expected, Read(Request(text)));

    [Theory]
    [InlineData("", "line 1: the file has no rows")]
    [InlineData("number,qty\nA,-1\n", "line 2, column 2 (qty): expected a quantity")]
    [InlineData("number,qty\nA,\n", "line 2, column 2 (qty): the row has no quantity")]
    [InlineData("number,name,qty\nA,\"two\nlines\",1\nB,,x\n", "line 4, column 3 (qty)")]
    [InlineData("number,qty\nA,1,5\n", "line 2, column 3: the row is longer")]
    [InlineData("number,name,qty\nA,\"open,1\nB,b,2\n", "line 2: a quote is not closed")]
    [InlineData("number;qty\nA;1,000\n", "'1,000' could be 1000 or 1. Name the decimal mark. Add --decimal-mark")]
    [InlineData("level,number,qty\n1,A,2\n3,B,1\n", "line 3, column 1 (level): level 3 has no row of level 2")]
    [InlineData("level,number,qty\n1,A,2\nx,B,1\n", "line 3, column 1 (level): expected a level")]
    [InlineData(
        "level,number,qty\n1,A,2\n2,B,1\n3,a,1\n", "line 4, column 2 (number): A would contain itself: A > B > A")]
    [InlineData(
        "level,number,qty\n1,A,1\n2,B,1\n1,A,1\n2,B,2\n", "line 4, column 2 (number): A has other children here")]
    [InlineData("Part Number,PN,qty\nA,B,1\n", "Add --map \"number=Part Number\" or --map \"number=PN\"")]
    [InlineData("number,amount needed\nA,3\n", "no column is clearly the quantity")]
    public void What_could_be_misread_is_refused(string text, string expected) =>
        Assert.Contains(expected, FaultWithOptions(Request(text)));

    [Theory]
    [InlineData("1,10.0,A,1\n1,,B,1\n1,20.0,C,1", "10,,20")]
    [InlineData("1,1.0,A,1\n2,1.1,B,1\n1,2.0,C,1", "1.0,1.1,2.0")]
    public void Find_numbers_lose_a_point_that_all_of_them_have(string rows, string expected)
    {
        var file = Request($"Level,Find No,PN,Qty\n{rows}").Read();

        var lines = file.Parts.Values.SelectMany(part => part.Lines).OrderBy(line => line.Child);
        Assert.Equal(expected, string.Join(',', lines.Select(line => line.FindNumber)));
    }

    [Fact]
    public void A_mapping_overrides_the_headings_and_joins_columns()
    {
        var request = Request("number,Value,Size,Stück\n1,10k,0603,4\n");

        Assert.Equal("top>10k 0603 4 ea", Read(request.Map("number", "value+size").Map("quantity", "Stück")));
    }

    [Fact]
    public void A_unit_in_full_width_letters_is_the_same_unit() =>
        Assert.Equal("top>A 2 kg; top>B 3 mm", Read(Request("PN,Qty,Unit\nA,2,ｋｇ\nB,3ｍｍ,\n")));

    [Fact]
    public void Levels_and_parents_that_disagree_are_refused_until_one_is_chosen()
    {
        var request = Request("Level,Parent,PN,Qty\n0,,T,1\n1,T,A,1\n1,T,B,1\n2,A,X,4\n2,B,Y,2\n");

        Assert.Matches("line 5.* names the parent A, but its level puts it under B", Assert.Single(Faults(request)));
        Assert.Equal("T>A 1 ea; T>B 1 ea; A>X 4 ea; B>Y 2 ea", Read(request.Map("level", "")));
        Assert.Equal("T>A 1 ea; A>X 4 ea", Read(Request("Level,Parent,PN,Qty\n0,,T,1\n1,Top,A,1\n2,A,X,4\n")));
        Assert.Equal("T>A 1 ea; A>X 4 ea", Read(Request("Level,Parent,PN,Qty\n0,T,T,1\n1,T,A,1\n2,T,X,4\n")));
    }

    [Theory]
    [InlineData("T,S,1\nS,X,2\nT,B,1\nB,S,1\nS,X,2\n", "S>X 2 ea")]
    [InlineData("T,S,1\nS,X,2\nT,B,1\nB,S,1\nS,Y,2\n", "S>X 2 ea; S>Y 2 ea")]
    [InlineData("T,S,1\nT,B,1\nB,S,1\nS,X,2\nS,X,2\n", "S>X 2 ea; S>X 2 ea")]
    public void The_same_rows_after_each_use_of_their_parent_count_once(string rows, string expected) =>
        Assert.Equal($"T>S 1 ea; T>B 1 ea; {expected}; B>S 1 ea", Read(Request($"Parent,PN,Qty\n{rows}")));

    [Fact]
    public void The_same_part_at_two_find_numbers_stays_on_two_lines_whatever_lies_between()
    {
        var request = Request("Parent,Find No,PN,Qty\nA,10,S,1\nS,10,X,1\nB,20,S,1\nS,20,X,1\n");

        Assert.EndsWith("S>X 1 ea; S>X 1 ea", Read(request));
        Assert.Contains(Warnings(request), warning => warning.EndsWith("They count again.", StringComparison.Ordinal));
    }

    [Fact]
    public void Two_listings_of_a_sub_assembly_must_agree_in_what_is_fitted() => Assert.Contains(
        "only line 6 has 1 ea of R1, fitted.",
        Assert.Single(Faults(Request("Level,PN,Qty,DNP\n0,T,1,\n1,PCB,1,\n2,R1,1,x\n1,PCB,1,\n2,R1,1,\n"))));
}
