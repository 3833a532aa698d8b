using Plm.Platform.Errors;
using Plm.Platform.Settings;
using Plm.Versioning.Exchange.Incoming;
using static Plm.Tests.Import.SampleBom;

namespace Plm.Tests.Import;

/// <summary>What the writer is told besides the parts and their quantities.</summary>
public sealed class IncomingStructureTests
{
    [Theory]
    [InlineData("PN,Qty\nA,1", "None")]
    [InlineData("PN,Qty,Unit\nA,1,\nB,1,kg", "Unit")]
    [InlineData("PN,Qty,Unit\nA,1,\nB,1,", "None")]
    [InlineData("PN,Qty (kg)\nA,1", "Unit")]
    [InlineData("PN,Qty\nA,1 pcs", "Unit")]
    [InlineData("PN,Qty\nA,3\"", "Unit")]
    [InlineData("PN,Qty\nA,1 (DNF)", "None")]
    [InlineData("PN,Qty,DNP\nA,1,", "Fitting")]
    [InlineData("PN,Qty,Fitted\nA,1,yes", "Fitting")]
    [InlineData("PN,Qty,Find No,Designator\nA,1,10,R1", "FindNumber, Designators")]
    [InlineData("level,number,iteration,quantity,find_number,substitutes\n1,A,1,1,,", "FindNumber, Substitutes")]
    public void A_line_says_which_of_its_fields_the_file_states(string text, string expected) =>
        Assert.Equal(expected, $"{Request(text).Read().PartOf("top").Lines[0].Stated}");

    [Fact]
    public void A_part_is_as_the_file_first_names_it_and_a_line_keeps_its_own_spelling_and_place()
    {
        var file = Request("Title\nQty,PN,Name\n1,Bolt-1,\n2,BOLT-1,Hex bolt\n").Read();

        var bolt = file.PartOf("bolt-1");
        Assert.Equal(("Bolt-1", "Hex bolt", "line 3, column 2 (PN)"), (bolt.Number, bolt.Name, $"{bolt.Origin}"));
        Assert.Equal(
            [("Bolt-1", 3), ("BOLT-1", 4)], file.PartOf("top").Lines.Select(line => (line.Child, line.Origin.Line)));
    }

    [Fact]
    public void Other_columns_are_attributes_and_one_with_no_heading_of_its_own_goes_by_its_position()
    {
        var file = Request("PN,Note,Qty,Note,,Finish\nA,x,1,y,z,\n").Read();

        Assert.Equal(["Note", "column 4 (Note)", "column 5", "Finish"], file.AttributeNames);
        Assert.Equal(
            new Dictionary<string, string> { ["Note"] = "x", ["column 4 (Note)"] = "y", ["column 5"] = "z" },
            file.PartOf("top").Lines[0].Attributes.ToDictionary());
    }

    [Theory]
    [InlineData("PN,Qty,Value\nA,1,5", "number=PN quantity=Qty")]
    [InlineData("Item,PN,Qty\n1,A,1\n1.1,B,2", "number=PN quantity=Qty level=Item find_number=Item")]
    [InlineData("Value,Package,Qty\n1k,0603,1", "number=Value+Package quantity=Qty footprint=Package value=Value")]
    public void The_source_of_each_field_is_given_as_a_mapping_would_give_it(string text, string expected) =>
        Assert.Equal(
            expected, string.Join(' ', Request(text).Read().FieldSources.Select(one => $"{one.Key}={one.Value}")));

    [Fact]
    public void A_substitute_is_a_part_and_no_top_and_can_close_a_cycle()
    {
        static SampleFile WithSubstitute(string number) =>
            Request($"Parent,PN,Qty,Instead\nT,A,1,{number}\n").Map("substitutes", "Instead");

        var file = WithSubstitute("S").Read();

        Assert.Equal(["A", "S", "T"], file.Parts.Keys.Order());
        Assert.Equal("T", Assert.Single(file.Hierarchy.Tops).Number);
        Assert.Equal(["line 2, column 2 (PN): T would contain itself: T > T."], Faults(WithSubstitute("T")));
    }

    [Fact]
    public void Nesting_is_refused_only_past_the_limit()
    {
        var chain = Request("Parent,PN,Qty\nT,A,1\nA,B,1\nB,C,1\n");

        Assert.Equal(3, chain.Read(new Limits { Levels = 3 }).Hierarchy.Depth);
        Assert.Equal("Levels", Assert.Throws<RefusalException>(() => chain.Read(new Limits { Levels = 2 })).Subject);
    }

    [Fact]
    public void Faults_are_listed_by_line_whenever_they_were_found()
    {
        var findings = new Findings("");
        findings.Fault(new Origin(10), "third.");
        findings.Fault(new Origin(9, "column 2"), "first.");
        findings.Fault(new Origin(9, "column 1"), "second.");

        var refusal = Assert.Throws<RefusalException>(findings.ThrowIfFaulty);

        Assert.Equal("The file has 3 faults.", refusal.Message);
        Assert.Equal(["line 9, column 2: first.", "line 9, column 1: second.", "line 10: third."], refusal.Problems);
    }
}
