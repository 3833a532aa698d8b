using Plm.Change.V1;

namespace Plm.Tests.Change.Histories;

/// <summary>Holds every unit to the model, and every change of a unit to the preview that was signed.</summary>
public sealed class Referee(Scene scene, ProductModel model, List<string> commands)
{
    private readonly UnitReader _reader = new(scene);
    private Dictionary<Unit, SortedDictionary<string, BuiltPart>> _units;

    /// <summary>How many differences in units the previews have foretold.</summary>
    public int Foretold { get; private set; }

    public async Task BeginAsync() => _units = await _reader.ReadAllAsync();

    /// <summary>All that happened since the last check is to have changed just what the preview says.</summary>
    public async Task CheckAsync(PreviewReleaseResponse preview)
    {
        var before = _units;
        _units = await _reader.ReadAllAsync();
        foreach (var (unit, parts) in _units)
        {
            var expected = model.Build(unit).Select(part => Describe(part.Key, part.Value));
            Agree(unit, "the model", expected, parts.Select(part => Describe(part.Key, part.Value)));

            var promised = UnitDifference.Promised(scene, preview, unit);
            Agree(unit, "the preview", promised, UnitDifference.Between(scene, before[unit], parts));
            Foretold += promised.Count;
        }
    }

    private static string Describe(string number, Revision revision) =>
        Describe(number, revision?.Id ?? 0, revision?.Lines ?? [], revision?.Drawing?.Id);

    private static string Describe(string number, BuiltPart part) =>
        Describe(number, part.Id, part.Lines, part.Drawing?.Id);

    private static string Describe<T>(string number, long id, IDictionary<string, T> lines, long? drawingId) =>
        $"{number} #{id} {string.Join(' ', lines.Select(line => $"{line.Key}*{line.Value}").Order())} #{drawingId}";

    private void Agree(Unit unit, string source, IEnumerable<string> expected, IEnumerable<string> actual)
    {
        if (!expected.SequenceEqual(actual))
        {
            Assert.Fail($"""
                In {unit},
                {source} says: {string.Join("; ", expected)}
                the server has: {string.Join("; ", actual)}
                after:
                {string.Join('\n', commands)}
                """);
        }
    }
}
