using System.Globalization;
using Google.Protobuf.WellKnownTypes;
using Plm.Platform.Text;

namespace Plm.Workflow.Expressions;

internal enum VariableType
{
    Text,
    Integer,
    Number,
    Boolean,
    Time,
}

/// <summary>A typed variable. Its value is kept as text in one normal form.</summary>
internal sealed record Variable(string Name, VariableType Type)
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;
    private static readonly string[] TimeForms = ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK"];

    public string Default { get; init; } = Type switch
    {
        VariableType.Text => "",
        VariableType.Boolean => "false",
        VariableType.Time => TextOf(DateTimeOffset.UnixEpoch),
        _ => "0",
    };

    public static DateTimeOffset? TimeOf(object value) => value switch
    {
        DateTimeOffset time => time,
        Timestamp time => time.ToDateTimeOffset(),
        _ => null,
    };

    public static string TextOf(object? value) => value switch
    {
        bool flag => flag ? "true" : "false",
        DateTimeOffset or Timestamp => TimeOf(value)!.Value.UtcDateTime.ToString(TimeForms[1], Invariant),
        IEnumerable<object?> items => string.Join(", ", items.Select(TextOf)),
        _ => Convert.ToString(value, Invariant) ?? "",
    };

    public string Normalize(string text) => TextOf(Parse(text));

    public object Parse(string text) => Type switch
    {
        VariableType.Text => Names.Prose(Name, text),
        VariableType.Integer when long.TryParse(text, NumberStyles.Integer, Invariant, out var whole) => whole,
        VariableType.Number when double.TryParse(text, NumberStyles.Float, Invariant, out var real)
            && double.IsFinite(real) => real,
        VariableType.Boolean when bool.TryParse(text, out var flag) => flag,
        VariableType.Time when DateTimeOffset.TryParseExact(
            text.Trim(), TimeForms, Invariant, DateTimeStyles.AssumeUniversal, out var time) => time,
        _ => throw Refuse.Field(Name, $"of the type {Words.Name(Type)}", text),
    };

    /// <summary>Whether an expression's result is of this type.</summary>
    public bool Takes(object value) => (Type, value) is (VariableType.Text, string) or (VariableType.Integer, long)
        or (VariableType.Number, double or long) or (VariableType.Boolean, bool)
        or (VariableType.Time, DateTimeOffset or Timestamp);
}
