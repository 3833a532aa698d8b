using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace Plm.Versioning.Wire;

/// <summary>Stamps as the services that decide them write them, which is also how the tables hold them.</summary>
internal static class StampMessages
{
    private const long LatestSecond = 200_000_000_000;

    public static LifecycleFacts DecodeLifecycle(byte[] encoded) =>
        FactsOf(LifecycleStamp.Parser.ParseFrom(encoded), encoded);

    public static RangeStamp DecodeRanges(byte[] encoded) => EffectivityStamp.Parser.ParseFrom(encoded).ToModel();

    public static LifecycleFacts ToModel(this LifecycleStamp stamp) => FactsOf(stamp, stamp.ToByteArray());

    public static LifecycleStamp ToMessage(this LifecycleFacts facts) => LifecycleStamp.Parser.ParseFrom(facts.Encoded);

    /// <summary>Drops the end item's number: it can change, and not every reader may see it.</summary>
    public static RangeStamp ToModel(this EffectivityStamp stamp) => new(
        new RangeScope((UnitKind)stamp.Kind, MasterId.OrNone(stamp.ContextId)),
        stamp.Ranges,
        IntervalsOf(stamp.Keys),
        stamp.KeySpace)
    {
        Approved = stamp.Approved is { } approved ? new(approved.Ranges, IntervalsOf(approved.Keys)) : null,
        Cause = (StampCause)stamp.Cause,
    };

    public static EffectivityStamp ToMessage(this RangeStamp stamp, string? endItemNumber = null) => new()
    {
        Kind = (EffectivityKind)stamp.Scope.Kind,
        ContextId = stamp.Scope.EndItem.OrZero(),
        Context = endItemNumber ?? "",
        Ranges = stamp.Text,
        Keys = { KeysOf(stamp.Keys) },
        KeySpace = stamp.KeySpace,
        Approved = stamp.Approved is { } given ? new() { Ranges = given.Text, Keys = { KeysOf(given.Keys) } } : null,
        Cause = (RangeCause)stamp.Cause,
    };

    public static StampUpdate ToModel(this StampChange change) => new(
        new VersionId(change.VersionId), change.Lifecycle?.ToModel(), [.. change.Effectivities.Select(ToModel)])
    {
        RangeAuthor = Optional.Text(change.RangeNote?.Author),
        RangeReason = Optional.Text(change.RangeNote?.Reason),
    };

    private static List<KeyInterval> IntervalsOf(IEnumerable<KeyRange> keys) =>
        [.. keys.Select(range => new KeyInterval(range.Start, Optional.Text(range.End)))];

    private static IEnumerable<KeyRange> KeysOf(IEnumerable<KeyInterval> intervals) =>
        intervals.Select(range => new KeyRange { Start = range.Start, End = range.End ?? "" });

    public static DateTimeOffset ToInstant(this Timestamp time, string field) =>
        time is { Seconds: >= 0 and < LatestSecond, Nanos: >= 0 and < 1_000_000_000 }
            ? time.ToDateTimeOffset()
            : throw Refuse.Invalid($"{field} must be an instant between the years 1970 and 8000.");

    private static LifecycleFacts FactsOf(LifecycleStamp stamp, byte[] encoded) =>
        new(new StateName(stamp.State), stamp.Phase)
        {
            Template = stamp.TemplateKey,
            IsFrozen = stamp.Frozen,
            IsSealed = stamp.Sealed,
            IsLocked = stamp.Locked,
            IsAtGate = stamp.AtGate,
            IsEffective = stamp.Effective,
            ReleaseTime = stamp.ReleaseTime?.ToInstant("release_time"),
            NextSeries = stamp.NextSeries.Length > 0 ? stamp.NextSeries : null,
            Encoded = encoded,
        };
}
