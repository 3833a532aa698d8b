using Plm.Effectivity.Formats;
using Plm.Effectivity.V1;

namespace Plm.Effectivity.Ranges;

internal sealed class Calculator(RangeFormat format)
{
    public Answer Answer(Calculation asked) => asked.Operation switch
    {
        Operation.Describe => new() { Text = format.Description },
        Operation.Validate => Validate(asked.Left),
        Operation.Normalize => new() { Text = $"{List(asked.Left)}" },
        Operation.Compare => new() { Order = Math.Sign(string.CompareOrdinal(Key(asked.Left), Key(asked.Right))) },
        Operation.Adjacent => new() { Yes = format.AreAdjacent(Key(asked.Left), Key(asked.Right)) },
        Operation.SupportsArithmetic => new() { Yes = format.HasArithmetic },
        Operation.Add => Add(asked.Left, asked.Amount),
        Operation.Increment => Add(asked.Left, 1),
        Operation.Decrement => Add(asked.Left, -1),
        Operation.Union => new() { Text = $"{List(asked.Left).Union(List(asked.Right))}" },
        Operation.Intersection => new() { Text = $"{List(asked.Left).Intersect(List(asked.Right))}" },
        Operation.Difference => new() { Text = $"{List(asked.Left).Except(List(asked.Right))}" },
        _ => throw Refuse.Field("the operation", "one that exists", $"{asked.Operation}"),
    };

    /// <summary>The gaps and overlaps among one scope's stamps on some revisions, which are in order.</summary>
    public Coverage Cover(EffectivityStamp scope, List<ObjectVersion> revisions)
    {
        var stamps = revisions.SelectMany(one => one.Effectivities)
            .Where(stamp => stamp.SharesScopeWith(scope) && stamp.KeySpace == format.KeySpace);
        var (covered, overlaps) = (new RangeSet(format, []), new RangeSet(format, []));
        foreach (var ranges in stamps.Select(stamp => RangeSet.Of(format, stamp)))
        {
            (covered, overlaps) = (covered.Union(ranges), overlaps.Union(covered.Intersect(ranges)));
        }

        return new()
        {
            Gaps = new RangeSet(format, covered.Intervals.Take(1).Select(first => first with { End = null }))
                .Except(covered).ToStamp(scope),
            Overlaps = $"{overlaps}",
            Fallback = revisions.FindLast(one => !one.Effectivities.Any(scope.SharesScopeWith))?.Revision ?? "",
        };
    }

    private Answer Validate(string text)
    {
        try
        {
            List(text);
            return new() { Yes = true };
        }
        catch (RefusalException refusal) when (refusal.Reason == ErrorReason.InvalidField)
        {
            return new() { Text = refusal.Message };
        }
    }

    private Answer Add(string value, long amount) => new()
    {
        Text = format.ValueOf(
            format.Add(Key(value), amount) ?? throw Refuse.Invalid($"That passes an end of the format from {value}.")),
    };

    private RangeSet List(string text) => RangeSet.Parse(format, text);

    private string Key(string value) =>
        format.KeyOf(value.Trim()) ?? throw Refuse.Field("a value", $"one of the {format.Description}", value);
}
