using Plm.Versioning.V1;

namespace Plm.Versioning.Resolving;

/// <summary>A resolved structure as answers show it.</summary>
internal static class BomMessages
{
    /// <summary>Refuses a structure with more rows than an answer may have.</summary>
    public static void RequireExpandable(this Graph graph, Limits limits)
    {
        if (graph.CountOccurrences() > limits.ExpansionRows)
        {
            throw Refuse.Limit(nameof(limits.ExpansionRows), limits.ExpansionRows);
        }
    }

    /// <param name="occurrence">The row's place.</param>
    /// <param name="substitutes">Names the line's substitutes.</param>
    /// <param name="explain">Gives the reason for every pick, and not only for those that failed.</param>
    public static BomRow ToRow(this Occurrence occurrence, ReadableNumbers substitutes, bool explain)
    {
        var node = occurrence.Node;
        var row = new BomRow
        {
            Level = occurrence.Level,
            Number = node.Number,
            Name = node.Master?.Name ?? "",
            Restricted = node.IsRestricted,
            Unresolved = node.IsUnresolved,
            Reason = explain || node.IsUnresolved ? node.Reason : "",
        };

        if (node.IsAssumed)
        {
            row.Assumed = true;
            row.DependsOn.Add(node.DependsOn);
        }

        // A top counts as one of itself.
        var line = occurrence.Line ?? new Line(node.Master!.Id);
        AddLine(row, node.IsRestricted ? LineFields.Restrict(line) : line, substitutes);
        if (node.Version is { } version)
        {
            AddVersion(row, version);
        }

        return row;
    }

    public static Total ToMessage(this Need need, Assumptions assumptions, VarianceMarks variances)
    {
        var total = new Total
        {
            Number = need.Part.Number,
            Name = need.Part.Master!.Name,
            Revision = need.Part.Version?.Revision.Text ?? "",
            Iteration = need.Part.Version?.Iteration ?? 0,
            State = need.Part.Version?.State.Text ?? "",
            Quantity = need.Quantity.ToString(),
            Unit = need.Unit,
            Unresolved = need.Part.IsUnresolved,
            VersionId = need.Part.Version?.Id.Value ?? 0,
        };
        if (assumptions.Any)
        {
            total.DependsOn.Add(assumptions.RestingOn(need.Part));
        }

        if (variances.Any)
        {
            total.Variances.Add(variances.On(need.Part));
        }

        return total;
    }

    /// <summary>Warns of the assumed picks on either side, and marks the differences that rest on them.</summary>
    public static DiffStructuresResponse With(this DiffStructuresResponse diff, Assumptions assumptions)
    {
        if (!assumptions.Any)
        {
            return diff;
        }

        var byNumber = assumptions.ByNumber();
        diff.Warnings.Add(assumptions.Warnings);
        foreach (var difference in diff.Differences)
        {
            var isOfPick = difference.Kind == V1.DifferenceKind.Revised;
            difference.DependsOn.Add(byNumber[isOfPick ? difference.Number : difference.Parent].Distinct());
        }

        return diff;
    }

    /// <summary>Most lines have no lists, and filling an empty one would cost more than the rest of the row.</summary>
    private static void AddLine(BomRow row, Line line, ReadableNumbers substitutes)
    {
        row.LineId = line.Id.OrZero();
        row.Quantity = line.Quantity.ToString();
        row.Unit = line.Unit;
        row.FindNumber = line.FindNumber;
        row.Designators = line.Designators;
        row.NotFitted = line.NotFitted;
        if (line.Designators.Length > 0)
        {
            row.DesignatorList.Add(DesignatorList.Sorted(line.Designators));
        }

        if (!line.Substitutes.IsEmpty)
        {
            row.Substitutes.Add(substitutes.Among(line.Substitutes.Ids));
        }

        if (line.Attributes != AttributeSet.None)
        {
            row.Attributes.Add(line.Attributes.ToDictionary());
        }
    }

    private static void AddVersion(BomRow row, VersionSummary version)
    {
        row.VersionId = version.Id.Value;
        row.Revision = version.Revision.Text;
        row.Iteration = version.Iteration;
        row.State = version.State.Text;
        row.View = version.View?.Text ?? "";
        row.WorkingCopy = version.IsWorkingCopy;
        row.OutOfDate = version.IsOutOfDate;
        row.InSandbox = version.IsInSandbox;
        if (version.Indicators.Count > 0)
        {
            row.Indicators.Add(version.Indicators);
        }
    }
}
