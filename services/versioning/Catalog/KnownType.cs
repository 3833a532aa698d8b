namespace Plm.Versioning.Catalog;

/// <summary>A type with all that it inherits.</summary>
/// <param name="path">Its path.</param>
/// <param name="lineage">The definitions from its own up to the top's.</param>
internal sealed class KnownType(TypePath path, List<TypeDefinition> lineage)
{
    public TypePath Path { get; } = path;

    public string Name => Path.Name;

    /// <summary>Rules may name an abstract type, but no object has one.</summary>
    public bool IsAbstract => Name is "folder" or "baseline" or "sandbox" or "change-item";

    /// <summary>The services know these by name.</summary>
    public bool IsBuiltIn => IsAbstract || Name
        is "part" or "document" or "problem-report" or "change-request" or "change-notice" or "change-task"
        or "variance" or "deviation" or "waiver" or "promotion-request";

    public string? Numbering => Nearest(definition => definition.Numbering);

    public string Series => Nearest(definition => definition.Series) ?? RevisionSeries.Default;

    public IEnumerable<AttributeType> Attributes => Enumerable.Reverse(lineage).SelectMany(one => one.Attributes);

    public string? SeriesAfter(StateName state) =>
        Nearest(definition => definition.SeriesAfter.GetValueOrDefault(state.Text, ""));

    /// <summary>Sets some attributes, and clears those whose value is empty.</summary>
    public AttributeSet Amend(AttributeSet current, IEnumerable<KeyValuePair<string, string>> changes)
    {
        var values = current.ToDictionary();
        foreach (var (given, value) in changes)
        {
            var name = given.Trim().ToLowerInvariant();
            var defined = Attributes.FirstOrDefault(attribute => attribute.Name == name);

            // One that is no longer defined can still be cleared.
            if (string.IsNullOrWhiteSpace(value) && (defined is not null || values.ContainsKey(name)))
            {
                values[name] = "";
            }
            else
            {
                values[name] = defined?.Parse(value) ?? throw NoSuchAttribute(given);
            }
        }

        return AttributeSet.Of(values);
    }

    public void RequireComplete(PartNumber number, AttributeSet attributes)
    {
        var values = attributes.ToDictionary();
        if (Attributes.FirstOrDefault(one => one.Required && !values.ContainsKey(one.Name)) is { } lacking)
        {
            throw Refuse.Invalid($"{number} needs the attribute {lacking.Name}.");
        }
    }

    private RefusalException NoSuchAttribute(string given)
    {
        var names = Attributes.Select(attribute => attribute.Name).DefaultIfEmpty("(none)");
        return Refuse.Field($"an attribute of a {Name}", $"one of {string.Join(", ", names)}", given);
    }

    private string? Nearest(Func<TypeDefinition, string> part) =>
        lineage.Select(part).FirstOrDefault(text => text.Length > 0);
}
