using Plm.Platform.Events;
using Plm.Versioning.Exchange.Incoming;

namespace Plm.Tests.Import;

/// <summary>The public files beside the repository.</summary>
public sealed class RealBomTests
{
    [Theory, InlineData(false), InlineData(true)]
    public void Every_file_gives_its_expected_answer(bool mapped) => Assert.All(
        File.ReadLines(RealBom("expected.tsv")).Skip(1).Select(line => line.Split('\t')),
        expected =>
        {
            var request = RealFile(expected[0]);

            // This workbook has two columns of part numbers, and must ask which one is meant.
            var asks = expected[0] == "exaspim-solidworks-flat.xlsx";
            if (asks)
            {
                Assert.Contains($"--map \"number={expected[1]}\"", SampleBom.FaultWithOptions(request));
            }

            var file = (mapped || asks ? request.Map("number", expected[1]) : request).Read();
            IEnumerable<IncomingLine> Below(IncomingPart part) =>
                part.Lines.SelectMany(line => Below(file.PartOf(line.Child)).Prepend(line));
            var lines = Below(Assert.Single(file.Hierarchy.Tops)).ToList();

            Assert.Equal(
                (Exact(expected[2]), Exact(expected[3]), Exact(expected[4])),
                (lines.Count, file.Hierarchy.Depth, lines.Sum(line => Exact($"{line.Quantity}"))));
        });

    [Fact]
    public void The_parent_and_child_file_has_fourteen_tops()
    {
        var file = RealFile("inventree-demo-DERIVED-parent-child.csv").Read();
        decimal Leaves(IncomingPart part) => part.IsAssembly
            ? part.Lines.Sum(line => Exact($"{line.Quantity}") * Leaves(file.PartOf(line.Child)))
            : 1;

        Assert.Equal(
            (228, 99, 14, 3267m),
            (file.LinesRead, file.Parts.Count, file.Hierarchy.Tops.Count, Leaves(file.PartOf("MAST"))));
    }

    [Fact]
    public void Both_rows_without_an_identity_are_named() => Assert.Equal(
        ["line 9", "line 12"],
        SampleBom.Faults(RealFile("exaspim-solidworks-flat.csv")).Select(one => one.Split(',')[0]));

    private static SampleFile RealFile(string name) => new(File.ReadAllBytes(RealBom(name)), new() { FileName = name });
}
