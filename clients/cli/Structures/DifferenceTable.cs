using Plm.Versioning.V1;

namespace Plm.Cli.Structures;

internal static class DifferenceTable
{
    public const string Headings = "change,parent,number,before,after";

    public static object[] Cells(Difference difference) =>
    [
        difference.Kind == DifferenceKind.FindNumber ? "find number" : difference.Kind.ToString().ToLowerInvariant(),
        difference.Parent,
        difference.Number,
        difference.Before,
        difference.After,
    ];

    public static void Write(Terminal output, IEnumerable<Difference> differences) =>
        output.Table(Headings.ToUpperInvariant(), differences.Select(Cells));
}
