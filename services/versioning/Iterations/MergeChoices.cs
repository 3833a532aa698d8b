using Plm.Versioning.Objects;
using Plm.Versioning.Structures;
using Plm.Versioning.V1;

namespace Plm.Versioning.Iterations;

/// <summary>
/// The merges of one request, and the choices that settle their conflicts. A conflict's key starts with the number of
/// its object.
/// </summary>
internal sealed class MergeChoices(IDictionary<string, string> choices)
{
    private readonly List<(string Number, ThreeWayMerge Merge)> _merges = [];

    public static RefusalException Refusal(List<Conflict> conflicts, List<string> otherProblems) =>
        new(ErrorReason.Conflict, "Both sides changed the same things, so nothing was done.")
        {
            Remedy = "Settle each with --choose KEY=ours or KEY=theirs.",
            Problems = [.. otherProblems, .. conflicts.Select(conflict => conflict.Describe())],
        };

    public Content Merge(string number, Content ancestor, Content ours, Content theirs)
    {
        var own = choices.Where(choice => choice.Key == ThreeWayMerge.Rest || Names(choice.Key, number)).ToDictionary(
            choice => choice.Key == ThreeWayMerge.Rest ? choice.Key : choice.Key[(number.Length + 1)..],
            choice => choice.Value);
        _merges.Add((number, new ThreeWayMerge(own)));
        return _merges[^1].Merge.Merge(ancestor, ours, theirs);
    }

    /// <summary>
    /// What is still unsettled. Refuses a choice that settled nothing, since it was meant for something.
    /// </summary>
    public async Task<List<Conflict>> ConflictsAsync(Session session, Finder finder)
    {
        if (choices.Values.Except([ThreeWayMerge.Ours, ThreeWayMerge.Theirs]).FirstOrDefault() is { } odd)
        {
            throw Refuse.Field("a choice", "ours or theirs", odd);
        }

        var unused = choices.Keys.FirstOrDefault(key => key != ThreeWayMerge.Rest && !_merges.Exists(
            one => Names(key, one.Number) && !one.Merge.UnusedChoices.Contains(key[(one.Number.Length + 1)..])));
        var conflicts = unused is null
            ? _merges.SelectMany(one => one.Merge.Conflicts, (one, conflict) => (one.Number, conflict)).ToList()
            : throw Refuse.NotFound("conflict", unused);
        var lines = conflicts.SelectMany(one => new[] { one.conflict.Base, one.conflict.Ours, one.conflict.Theirs })
            .OfType<BomLine>();
        var numbers = await finder.ReadableNumbersAsync(session, lines.SelectMany(line => line.Parts));
        return conflicts.ConvertAll(one => new Conflict
        {
            Key = $"{one.Number}:{one.conflict.Key}",
            Base = Show(one.conflict.Base, numbers),
            Ours = Show(one.conflict.Ours, numbers),
            Theirs = Show(one.conflict.Theirs, numbers),
        });
    }

    private static bool Names(string key, string number) =>
        key.StartsWith($"{number}:", StringComparison.OrdinalIgnoreCase);

    private static string Show(object? thing, Dictionary<long, string> numbers) => thing switch
    {
        null => "nothing",
        Tuple<string, string> attribute => Refuse.Quote(attribute.Item2),
        AttachedFile file => ContentDiff.Show(file),
        DocumentLink link => $"version {link.VersionId}",
        BomLine line when numbers.TryGetValue(line.ChildId, out var child) => string.Join(' ', new[]
        {
            $"{line.Amount} of {child}", line.FindNumber, line.Designators, line.NotFitted ? "not fitted" : "",
            string.Join(' ', line.Substitutes.Numbers(numbers).Select(number => $"or {number}")),
            string.Join(' ', line.Attributes.ToDictionary().Select(one => $"{one.Key}={one.Value}")),
        }.Where(word => word.Length > 0)),
        _ => "a restricted line",
    };
}
