namespace Plm.Versioning.Exchange.Readers.Fields;

/// <summary>The fields as users name them in a mapping, and as our own export heads them.</summary>
internal static class FieldNames
{
    private static readonly Dictionary<Field, string> Names = new()
    {
        [Field.Number] = "number",
        [Field.Name] = "name",
        [Field.Quantity] = "quantity",
        [Field.Unit] = "unit",
        [Field.Level] = "level",
        [Field.Parent] = "parent",
        [Field.Designators] = "designators",
        [Field.FindNumber] = "find_number",
        [Field.Footprint] = "footprint",
        [Field.Value] = "value",
        [Field.NotFitted] = "not_fitted",
        [Field.Fitted] = "fitted",
        [Field.Substitutes] = "substitutes",
    };

    public static string Of(Field field) => Names[field];

    /// <summary>A mapping of the field. An empty column maps nothing, and null leaves it to the user.</summary>
    public static SuggestedValue Suggest(Field field, string? column) => new("mapping", column, Of(field));

    /// <summary>Case, spaces and punctuation do not matter.</summary>
    public static Field Parse(string text)
    {
        foreach (var (field, name) in Names)
        {
            if (Headings.KeyOf(name) == Headings.KeyOf(text))
            {
                return field;
            }
        }

        throw Refuse.Field("a mapped field", $"one of {string.Join(", ", Names.Values)}", text);
    }
}
