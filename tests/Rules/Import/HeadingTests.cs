using static Plm.Tests.Import.SampleBom;

namespace Plm.Tests.Import;

public sealed class HeadingTests
{
    [Theory]
    [InlineData("SolidWorks", "ITEM NO.,PART NUMBER,DESCRIPTION,QTY.\n1,A,,2\n1.1,B,,3", "top>A 2 ea; A>B 3 ea")]
    [InlineData(
        "Inventor",
        "Item,Part Number,Unit QTY,QTY,Stock Number\n1,A,Each,2,S\n2,B,1 mm,5 mm,T",
        "top>A 2 ea; top>B 5 mm")]
    [InlineData("Onshape", "Item,Quantity,Part number,Name\n1,2,,Base\n2,4,,Foot", "top>Base 2 ea; top>Foot 4 ea")]
    [InlineData("Fusion", "Part Name,Material,Quantity\nBase,Steel,2\nFoot,Steel,4", "top>Base 2 ea; top>Foot 4 ea")]
    [InlineData(
        "FreeCAD", "Index,Name,File Name,Quantity\n1,Leg,a.FCStd,2\n1.1,Foot,a.FCStd,1", "top>Leg 2 ea; Leg>Foot 1 ea")]
    [InlineData(
        "KiCad",
        "Reference,Value,Footprint,Qty,DNP\n\"R1,R2\",10k,0603,2,\nC1,1u,0402,1,DNP",
        "top>10k 0603 2 ea; top>1u 0402 1 ea off")]
    [
    InlineData("KiBom", "References,Value,Footprint,Quantity Per PCB\nR1 R2,10k,0603,2 (DNF)", "top>10k 0603 2 ea off"),
]
    [InlineData(
        "Altium", "Comment,Designator,Footprint,Quantity,Fitted\n10k,R1,0603,1,Not Fitted", "top>10k 0603 1 ea off")]
    [InlineData(
        "Eagle",
        "Part;Value;Device;Package\nX1;16M;TXC;2016\nX2;16M;FH;2016",
        "top>16M TXC 2016 1 ea; top>16M FH 2016 1 ea")]
    [InlineData(
        "EasyEDA",
        "ID,Name,Designator,Footprint,Quantity,Manufacturer Part\n1,1k,R1,0603,1,N/A\n2,1u,C1,0603,1,X7",
        "top>1k 0603 1 ea; top>X7 1 ea")]
    [InlineData(
        "InvenTree",
        "Assembly,Component,Component.Ipn,Quantity,BOM Level\n9,7,A,2,1\n7,8,B,3,2",
        "top>A 2 ea; A>B 3 ea")]
    [InlineData(
        "SAP",
        "Explosion level;Item Number;Material;Comp. Qty (CUn);Component unit\n"
            + ".1;0010;100234;2;ST\n..2;0010;000987;0,5;KG",
        "top>100234 2 ea; 100234>000987 0.5 kg")]
    [InlineData("an ERP", "ASSEMBLY,ITEM,Qty (kg)\nTOP,A-1,2\nA-1,B-1,3", "TOP>A-1 2 kg; A-1>B-1 3 kg")]
    [InlineData("by hand", "Level 1,Level 2,PN,Qty\nx,,A,2\n,x,B,3", "top>A 2 ea; A>B 3 ea")]
    [
    InlineData("two numbers", "CAD Part Number,Catalog Part Number,Note,Qty\nA,,x,2\nB,K,,3", "top>A 2 ea; top>B 3 ea"),
]
    public void A_tools_usual_export_needs_no_mapping_in_any_case(string tool, string text, string expected)
    {
        var end = text.IndexOf('\n');

        Assert.Equal((tool, expected), (tool, Read(Request(text))));
        Assert.Equal(expected, Read(Request(text[..end].ToUpperInvariant() + text[end..])));
    }

    [Theory]
    [InlineData("PN,Qty\nA,2\n  B,3\nC,1", "level=PN", "top>A 2 ea; top>C 1 ea; A>B 3 ea")]
    [InlineData("PN,Qty\nA,2\n  B,3", "level=", "top>A 2 ea; top>B 3 ea")]
    [InlineData("Assembly,PN,Qty\nX,A,2\nY,B,3", "parent=Assembly", "X>A 2 ea; Y>B 3 ea")]
    [InlineData("Part Number,PN,Qty\nA,B,2", "number=PN", "top>B 2 ea")]
    public void A_doubt_stops_the_import_with_the_mapping_that_settles_it(string text, string mapping, string expected)
    {
        var request = Request(text);

        Assert.Contains($"--map \"{mapping}\"", FaultWithOptions(request));
        Assert.Equal(expected, Read(request.Map(mapping.Split('=')[0], mapping.Split('=')[1])));
    }

    [Theory]
    [InlineData("PN,Qty\nA,1\nN/A,1", "line 3, column 1 (PN): 'N/A' is not a part number")]
    [InlineData("PN,Qty\n4.00638E+12,1", "a spreadsheet has turned the part number into")]
    [InlineData("Parent,PN,Qty\nA,B,1\n,C,1", "line 3, column 1 (Parent): the row has no parent")]
    [InlineData("PN,Qty,DNP\nA,1,maybe", "line 2, column 3 (DNP): expected yes or no")]
    [InlineData("PN,Designator,Order qty\nA,R1,5", "no column is clearly the quantity")]
    public void What_would_merge_or_misplace_parts_is_refused(string text, string expected) =>
        Assert.Contains(expected, Assert.Single(Faults(Request(text))));

    [Theory]
    [InlineData("MPN,Value,Footprint,Qty\nX,1k,0603,1\n,2k,0603,1", "no part number on line 3")]
    [InlineData("MPN,Value,Footprint,Qty\nX,1k,0603,1\nX,2k,0603,1", "lines 2 and 3 are one part, X")]
    [InlineData("PN,Note,Qty\nA,do not populate,1", "line 2 says 'do not populate', and was taken as not fitted")]
    [InlineData("PN,Note,Qty\nA,R3 is DNP on the small one,1", "and was taken as fitted")]
    [InlineData("PN,Qty/Assy\nA,2\nB,A/R\nC,1", "line 3 has the quantity 'A/R', which was taken as 0")]
    public void What_was_assumed_is_said(string text, string expected) =>
        Assert.Contains(expected, Assert.Single(Warnings(Request(text))));
}
