using Plm.Effectivity.V1;

namespace Plm.Effectivity.Model;

/// <summary>Answers questions about the values and ranges of one format.</summary>
internal sealed class Calculator(RangeFormat format)
{
    public Answer Answer(Calculation asked) => asked.Operation switch
    {
        Operation.Describe => new() { Text = format.Description },
        Operation.Validate => Validate(asked.Left),
        Operation.Normalize => new() { Text = $"{Ranges(asked.Left)}" },
        Operation.Compare => new() { Order = Math.Sign(string.CompareOrdinal(Key(asked.Left), Key(asked.Right))) },
        Operation.Adjacent => new() { Yes = format.AreAdjacent(Key(asked.Left), Key(asked.Right)) },
        Operation.SupportsArithmetic => new() { Yes = format.HasArithmetic },
        Operation.Add => Add(asked.Left, asked.Amount),
        Operation.Increment => Add(asked.Left, 1),
        Operation.Decrement => Add(asked.Left, -1),
        Operation.Union => new() { Text = $"{Ranges(asked.Left).Union(Ranges(asked.Right))}" },
        Operation.Intersection => new() { Text = $"{Ranges(asked.Left).Intersect(Ranges(asked.Right))}" },
        Operation.Difference => new() { Text = $"{Ranges(asked.Left).Except(Ranges(asked.Right))}" },
        _ => throw Refuse.Field("the operation", "one that exists", $"{asked.Operation}"),
    };

    private Answer Validate(string text)
    {
        try
        {
            Ranges(text);
            return new() { Yes = true };
        }
        catch (RefusalException refusal) when (refusal.Reason == ErrorReason.InvalidField)
        {
            return new() { Text = refusal.Message };
        }
    }

    private Answer Add(string value, long amount)
    {
        var sum = format.Add(Key(value), amount)
            ?? throw Refuse.Invalid($"That passes an end of the format from {value}.");
        return new() { Text = format.ValueOf(sum) };
    }

    private RangeSet Ranges(string text) => RangeSet.Parse(format, text);

    private string Key(string value) =>
        format.KeyOf(value.Trim()) ?? throw Refuse.Field("a value", $"one of the {format.Description}", value);
}
