using Plm.Versioning.V1;

namespace Plm.Cli.Structures;

internal static class DifferenceTable
{
    public static void Write(Terminal output, IEnumerable<Difference> differences) => output.Table(
        "CHANGE,PARENT,NUMBER,BEFORE,AFTER",
        differences.Select(one => new object[] { one.Change(), one.Parent, one.Number, one.Before, one.After }));
}
