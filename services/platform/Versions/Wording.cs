using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Platform.Versions;

/// <summary>
/// Words that services put in their refusals, warnings and exports, and that the tool and the web app show too.
/// </summary>
public static class Wording
{
    public static string Standing(this LifecycleStamp stamp) =>
        stamp.AtGate ? $"{stamp.State} (at the gate)" : stamp.State;

    /// <summary>Why it cannot be changed, to follow "it is". At a gate, the state itself is not the reason.</summary>
    public static string Hindrance(this LifecycleStamp stamp) => stamp.AtGate ? "at a gate" : stamp.State;

    /// <summary>The kind of difference, in words.</summary>
    public static string Change(this Difference difference) => Words.Of(difference.Kind).Replace('-', ' ');

    public static string InWords(this Conflict conflict)
    {
        var sides = $"{conflict.Key}: was {conflict.Base}; ours is {conflict.Ours}; theirs is {conflict.Theirs}.";
        var names = string.Join(", ", conflict.Values.Select(value => value.Name));
        return names.Length > 0 ? $"{sides} They differ in: {names}." : sides;
    }

    /// <summary>As in "serial 100- of BM-1000".</summary>
    public static string InWords(this EndItemEffect effect)
    {
        var units = effect.Units?.Describe() ?? $"every unit of {effect.EndItem}";
        var days = effect.Dates is { } dates ? $" built on {dates.Ranges}" : "";
        var view = effect.View.Length > 0 ? $" ({effect.View})" : "";
        return (units + days + view).Replace($"{DateOnly.MinValue:O}..", "any day up to ", StringComparison.Ordinal);
    }

    /// <summary>Null for what depends on nothing unsaid.</summary>
    public static string? Assumption(IReadOnlyList<string> dependsOn) =>
        dependsOn.Count > 0 ? $"assumed: it depends on {string.Join(" and ", dependsOn)}" : null;

    /// <summary>Which kind of use it is, and why it matters.</summary>
    public static string Remark(this Use use)
    {
        string?[] remarks =
        [
            use.Substitute ? "substitute" : null,
            use.View.Length > 0 ? $"in {use.View}" : null,
            use.Latest ? "latest revision" : null,
            use.Effective ? "effective for some units" : null,
            use.Draft ? "draft" : null,
            Assumption(use.DependsOn),
        ];
        return string.Join("; ", remarks.OfType<string>());
    }

    /// <summary>All that is unusual about the row.</summary>
    public static string Remark(this BomRow row)
    {
        string?[] remarks =
        [
            row.NotFitted ? "not fitted" : null,
            row.Restricted ? "restricted" : null,
            row.Unresolved ? "unresolved" : null,
            Assumption(row.DependsOn),
            row.WorkingCopy ? "working copy" : null,
            row.InSandbox ? "in the sandbox" : null,
            row.OutOfDate ? "out of date" : null,
            .. row.Indicators.SelectMany(row.InWords),
            row.Reason.Length > 0 ? row.Reason : null,
            row.Substitutes.Count > 0 ? $"or {string.Join(" or ", row.Substitutes)}" : null,
        ];
        return string.Join("; ", remarks.OfType<string>());
    }

    /// <summary>What a total rests on, and its variances, after a flaw if one is given.</summary>
    public static string Remark(this Total total, string? flaw = null)
    {
        string?[] remarks = [flaw, Assumption(total.DependsOn), .. total.Variances.Select(mark => mark.Describe())];
        return string.Join("; ", remarks.OfType<string>());
    }

    private static IEnumerable<string> InWords(this BomRow row, string indicator) => indicator == "variance"
        ? row.Variances.Select(mark => mark.Describe()).DefaultIfEmpty(indicator)
        : [$"{indicator} change"];
}
