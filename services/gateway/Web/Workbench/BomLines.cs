using Plm.Versioning.V1;

namespace Plm.Gateway.Web.Workbench;

/// <summary>A line and a row of a BOM say the same things under the same names.</summary>
internal static class BomLines
{
    public static Line ToLine(this BomRow row) => new()
    {
        Id = row.LineId,
        Child = row.Number,
        Quantity = row.Quantity,
        Unit = row.Unit,
        FindNumber = row.FindNumber,
        Designators = row.Designators,
        NotFitted = row.NotFitted,
        Restricted = row.Restricted,
        Substitutes = { row.Substitutes },
        Attributes = { row.Attributes },
    };

    public static BomRow ToRow(this Line line, int level) => new()
    {
        Level = level,
        LineId = line.Id,
        Number = line.Child,
        Quantity = line.Quantity,
        Unit = line.Unit,
        FindNumber = line.FindNumber,
        Designators = line.Designators,
        NotFitted = line.NotFitted,
        Restricted = line.Restricted,
        Substitutes = { line.Substitutes },
        Attributes = { line.Attributes },
    };

    /// <summary>Whether both say the same, whichever lines they are.</summary>
    public static bool Agree(BomRow left, BomRow right) =>
        new Line(left.ToLine()) { Id = right.LineId }.Equals(right.ToLine());
}
