using Plm.Platform.Events;
using Plm.Versioning.Import;
using Plm.Versioning.V1;

namespace Plm.Tests.Import;

/// <summary>The public files beside the repository.</summary>
public sealed class RealBomTests
{
    [Theory, InlineData(false), InlineData(true)]
    public void Every_file_gives_its_expected_answer(bool mapped) => Assert.All(
        File.ReadLines(RealBom("expected.tsv")).Skip(1).Select(line => line.Split('\t')),
        expected =>
        {
            var request = RealBomRequest(expected[0]);

            // This workbook has two columns of part numbers, and must ask which one is meant.
            var asks = expected[0] == "exaspim-solidworks-flat.xlsx";
            if (asks)
            {
                Assert.Contains($"--map \"number={expected[1]}\"", Assert.Single(SampleBom.Faults(request)));
            }

            request.Mapping.Add(mapped || asks ? new Dictionary<string, string> { ["number"] = expected[1] } : []);

            var file = Read(request);
            IEnumerable<FileRow> Below(FilePart part) =>
                part.Children.SelectMany(row => Below(file.Parts[row.Key]).Prepend(row));
            var rows = Below(Assert.Single(file.Tops)).ToList();

            Assert.Equal(
                (Exact(expected[2]), Exact(expected[3]), Exact(expected[4])),
                (rows.Count, file.Depth, rows.Sum(row => Exact($"{row.Line.Quantity}"))));
        });

    [Fact]
    public void The_parent_and_child_file_has_fourteen_tops()
    {
        var file = Read(RealBomRequest("inventree-demo-DERIVED-parent-child.csv"));
        decimal Leaves(FilePart part) => part.Children.Count == 0
            ? 1
            : part.Children.Sum(row => Exact($"{row.Line.Quantity}") * Leaves(file.Parts[row.Key]));

        Assert.Equal((228, 99, 14, 3267m), (file.Lines, file.Parts.Count, file.Tops.Count, Leaves(file.Parts["MAST"])));
    }

    [Fact]
    public void Both_rows_without_an_identity_are_named() => Assert.Equal(
        ["line 9", "line 12"],
        SampleBom.Faults(RealBomRequest("exaspim-solidworks-flat.csv")).Select(one => one.Split(',')[0]));

    private static BomFile Read(ImportBomRequest request) =>
        BomFile.Read(request, new Findings(request.FileName), new());
}
