using Plm.Gateway.Web.Workbench;
using Plm.Platform.Errors;
using Plm.Versioning.V1;

namespace Plm.Tests.Web;

public sealed class PastedRowsTests
{
    private static readonly List<Line> Present = [new() { Id = 1, Child = "BOLT", Quantity = "4", Unit = "ea" }];

    [Theory]
    [InlineData("NUT\t2\r\n", "Add NUT 2")]
    [InlineData("NUT\tHex nut\t2", "Add NUT 2")]
    [InlineData("Qty\tPart No.\n2\tNUT\n\t\n", "Add NUT 2")]
    [InlineData("bolt\t6", "Set BOLT 6")]
    [InlineData("BOLT\t6\nBOLT\t1", "Add BOLT 6, Add BOLT 1")]
    [InlineData("BSS138PW,115\t2", "Add BSS138PW,115 2")]
    [InlineData("1/4\" TUBE\t2\n3/8\" TUBE\t3", "Add 1/4\" TUBE 2, Add 3/8\" TUBE 3")]
    [InlineData("NUT\t\"Hex\nnut\"\t2", "Add NUT 2")]
    [InlineData("PN-1001\t2\nPN-1002\t4", "Add PN-1001 2, Add PN-1002 4")]
    [InlineData("00123\t2", "Add 00123 2")]
    public void Rows_become_edits(string pasted, string edits) => Assert.Equal(
        edits,
        string.Join(", ", new PastedRows(pasted).EditsOf(Present)
            .Select(edit => $"{edit.Operation} {edit.Child.Number} {edit.Quantity}")));

    [Fact]
    public void Of_two_columns_of_figures_neither_is_taken_for_the_quantity() =>
        Assert.DoesNotContain(PastedRows.Quantity, new PastedRows("NUT\t10\t2").Meanings);

    [Theory, InlineData("", "Paste 1 to"), InlineData("Part\tQty\nNUT\t1\n\t2", "Row 3 has no part number")]
    public void What_cannot_be_read_is_refused(string pasted, string refusal) => Assert.Contains(
        refusal, Assert.Throws<RefusalException>(() => new PastedRows(pasted).EditsOf(Present)).Message);
}
