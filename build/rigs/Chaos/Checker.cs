namespace Plm.Rigs.Chaos;

internal static class Checker
{
    // A large job takes its share of the processor, so only a call that is both long and unusually so has waited.
    private const int TimesUsual = 10;
    private static readonly TimeSpan NoticeableWait = TimeSpan.FromSeconds(5);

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
        .. history.UnrelatedCalls.GroupBy(call => call.Key).SelectMany(calls => HeldUp(calls, history.LargeJobs)),
        .. history.Unfinished.Select(what => $"Unfinished: {what}"),
        .. history.Damage.Distinct().Select(what => $"Damage: {what}"),
    ];

    /// <summary>Of calls of one kind. What is usual is the median of those that no job ran beside.</summary>
    private static IEnumerable<string> HeldUp(IEnumerable<Span> calls, IEnumerable<Span> jobs)
    {
        var isBeside = calls.ToLookup(call => jobs.Any(call.Overlaps));
        var alone = isBeside[false].Select(call => call.Length).Order().ToList();
        var usual = alone.ElementAtOrDefault(alone.Count / 2);
        return
            from call in isBeside[true]
            where call.Length > NoticeableWait && call.Length > usual * TimesUsual
            select $"Held up: {call.Key} took {call.Length.TotalSeconds:F1} s, and {usual.TotalSeconds:F2} s alone";
    }

    /// <summary>If any two overlap, then so do two that start one after the other.</summary>
    private static IEnumerable<string> Overlaps(IEnumerable<Span> holdings)
    {
        var ordered = holdings.OrderBy(held => held.From).ToList();
        return ordered.Zip(ordered.Skip(1)).Where(pair => pair.Second.From < pair.First.To)
            .Select(pair => $"Two holders: {pair.First} and {pair.Second}");
    }
}
