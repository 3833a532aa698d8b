using Plm.Versioning.V1;

namespace Plm.Cli.Structures;

internal static class DifferenceTable
{
    public static void Write(Terminal output, IEnumerable<Difference> differences)
    {
        var remark = differences.Any(one => one.DependsOn.Count > 0) ? "REMARK" : "";
        output.Table(
            $"CHANGE,PARENT,NUMBER,BEFORE,AFTER,{remark}",
            differences.Select(one => new object[]
            {
                one.Change(), one.Parent, one.Number, one.Before, one.After, Wording.Assumption(one.DependsOn) ?? "",
            }));
    }
}
