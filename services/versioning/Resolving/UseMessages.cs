using Plm.Versioning.V1;

namespace Plm.Versioning.Resolving;

/// <summary>Where-used as answers show it.</summary>
internal static class UseMessages
{
    /// <param name="found">The uses.</param>
    /// <param name="marksEndItems">They go all the way up, so a parent that none of them uses is an end item.</param>
    public static WhereUsedResponse ToMessage(this FoundUses found, bool marksEndItems)
    {
        var used = found.Uses.Select(use => use.Used.Id).ToHashSet();
        var shown = found.Uses.Where(use => !use.Parent.IsRestricted)
            .OrderByDescending(IsInPlainBom)
            .ThenBy(use => use.Level)
            .ThenBy(use => use.Parent.Number, StringComparer.OrdinalIgnoreCase)
            .Select(use => MessageOf(use, isEndItem: marksEndItems && !used.Contains(use.Parent.Master!.Id)));
        return new()
        {
            Uses = { shown },
            Incomplete = found.Uses.Exists(use => use.Parent.IsRestricted),
            Warnings = { Assumptions.WarningsOf(found.Assumed) },
        };
    }

    /// <summary>The BOM for the same question has it as a line.</summary>
    private static bool IsInPlainBom(PartUse use) =>
        !use.IsSubstitute && use.Relevance is null or { IsLatest: true, Version.IsViewVersion: false };

    private static Use MessageOf(PartUse use, bool isEndItem)
    {
        var parent = use.Parent.Version!;
        return new()
        {
            Level = use.Level,
            Child = use.Used.Number.Text,
            Number = parent.Number.Text,
            Name = parent.Master.Name,
            Revision = parent.Revision.Text,
            Iteration = parent.Iteration,
            State = parent.State.Text,
            Quantity = $"{use.Line.Quantity}",
            Unit = use.Line.Unit,
            FindNumber = use.Line.FindNumber,
            Designators = use.Line.Designators,
            Attributes = { use.Line.Attributes.ToDictionary() },
            NotFitted = use.Line.NotFitted,
            EndItem = isEndItem,
            VersionId = parent.Id.Value,
            View = parent.IsViewVersion ? $"{parent.View}" : "",
            Substitute = use.IsSubstitute,
            Latest = use.Relevance is { IsLatest: true },
            Effective = use.Relevance is { IsEffective: true },
            Draft = use.Relevance is { IsLatest: false, IsEffective: false },
            DependsOn = { use.Parent.DependsOn },
        };
    }
}
