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
}
