namespace Plm.Versioning.Model;

/// <summary>The numbers of some masters, leaving out those that the caller may not read.</summary>
internal sealed class ReadableNumbers(IEnumerable<KeyValuePair<MasterId, PartNumber>> numbers)
{
    /// <summary>Stands in a text for a number that the caller may not learn.</summary>
    public const string Restricted = "(restricted)";

    private readonly Dictionary<MasterId, PartNumber> _numbers = numbers.DistinctBy(one => one.Key).ToDictionary();

    public static ReadableNumbers None { get; } = new([]);

    public string this[MasterId id] => _numbers[id].Text;

    public static ReadableNumbers Of(IEnumerable<VersionSummary> readable) =>
        new(readable.Select(version => KeyValuePair.Create(version.MasterId, version.Number)));

    public bool Has(MasterId id) => _numbers.ContainsKey(id);

    public string? Find(MasterId? id) =>
        id is { } key && _numbers.TryGetValue(key, out var number) ? number.Text : null;

    public IEnumerable<string> Among(IEnumerable<MasterId> ids) => ids.Where(Has).Select(id => this[id]);

    /// <summary>Where both have a master, this one's number counts.</summary>
    public ReadableNumbers With(ReadableNumbers others) => new(_numbers.Concat(others._numbers));
}
