namespace Plm.Rigs.Chaos;

internal static class Checker
{
    public static List<string> ViolationsIn(History history) =>
    [
        .. history.Acknowledged.Except(history.Stored).Select(mark => $"Lost: {mark}"),
        .. history.Stored.CountBy(mark => mark).Where(one => one.Value > 1).Select(one => $"Applied twice: {one.Key}"),
        .. history.Stored.Except(history.Acknowledged).Select(mark => $"Applied, and never acknowledged: {mark}"),
        .. history.Readings.Where(seen => seen.Distinct().Count() > 1)
        .Select(seen => $"Half a release: {string.Join(' ', seen)}").Distinct(),
        .. history.Holdings.GroupBy(held => held.Key).SelectMany(Overlaps),
        .. history.Accesses.Where(read =>
            history.Revocations.Any(barred =>
                barred.Key == read.Key && barred.From < read.From
                    && read.To < barred.To)).Select(read => $"Access after revocation: {read}"),
        .. history.Logged.Except(history.Delivered).Select(position => $"Never delivered: {position}"),
        .. history.Unfinished.Select(what => $"Unfinished: {what}"),
        .. history.Damage.Distinct().Select(what => $"Damage: {what}"),
    ];

    /// <summary>If any two overlap, then so do two that start one after the other.</summary>
    private static IEnumerable<string> Overlaps(IEnumerable<Span> holdings)
    {
        var ordered = holdings.OrderBy(held => held.From).ToList();
        return ordered.Zip(ordered.Skip(1)).Where(pair => pair.Second.From < pair.First.To)
            .Select(pair => $"Two holders: {pair.First} and {pair.Second}");
    }
}
