namespace Plm.Versioning.Model;

/// <summary>One attribute, as a merge weighs it.</summary>
internal sealed record AttributeValue(string Name, string Value);

/// <summary>
/// An attribute, file, link or line that both sides changed, each in its own way. A side that lacks it has null.
/// </summary>
internal sealed record MergeConflict(string Key, object? Base, object? Ours, object? Theirs)
{
    /// <summary>The masters that its lines name.</summary>
    public IEnumerable<MasterId> Parts => new[] { Base, Ours, Theirs }.OfType<Line>().SelectMany(line => line.Parts);

    public static string Describe(object? side, ReadableNumbers numbers) => side switch
    {
        null => "nothing",
        AttributeValue attribute => Refuse.Quote(attribute.Value),
        StoredFile file => file.Describe(),
        DocumentLink link => $"version {link.VersionId.OrZero()}",
        Line line when numbers.Has(line.ChildId) => LineFields.Describe(line, numbers),
        _ => "a restricted line",
    };

    public string Subject(ReadableNumbers numbers) => (Base ?? Ours ?? Theirs) switch
    {
        AttributeValue attribute => $"the attribute {attribute.Name}",
        StoredFile file => $"the file {file.Name}",
        Line line when numbers.Has(line.ChildId) => $"the line for {numbers[line.ChildId]}",
        Line => "a restricted line",
        _ => "a link to a document",
    };

    /// <summary>Of a line that both sides kept or added, the values in which they differ.</summary>
    public IEnumerable<(string Name, string Base, string Ours, string Theirs)> DifferingValues(ReadableNumbers numbers)
    {
        var lines = new[] { Base, Ours, Theirs }.OfType<Line>();
        if (Ours is not Line ourLine || Theirs is not Line theirLine || !lines.All(line => numbers.Has(line.ChildId)))
        {
            return [];
        }

        var ours = ValuesOf(ourLine, numbers);
        var theirs = ValuesOf(theirLine, numbers);
        var before = Base is Line baseLine ? ValuesOf(baseLine, numbers) : [];
        return
            from name in ours.Keys.Union(theirs.Keys)
            let our = ours.GetValueOrDefault(name, "")
            let their = theirs.GetValueOrDefault(name, "")
            where our != their
            select (name.Name, before.GetValueOrDefault(name, ""), our, their);
    }

    private static OrderedDictionary<(bool IsAttribute, string Name), string> ValuesOf(
        Line line, ReadableNumbers numbers)
    {
        var values = new OrderedDictionary<(bool, string), string> { [(false, "part")] = numbers[line.ChildId] };
        foreach (var compared in LineFields.All.Except([LineFields.Attributes]).Select(field => field.Compared))
        {
            values[(false, Words.Name(compared.Kind).Replace('-', ' '))] = compared.Text(line, line, numbers);
        }

        foreach (var (name, value) in line.Attributes.ToDictionary())
        {
            values[(true, name)] = value;
        }

        return values;
    }
}
