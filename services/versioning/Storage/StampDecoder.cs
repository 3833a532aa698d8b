using Plm.Versioning.Wire;

namespace Plm.Versioning.Storage;

/// <summary>
/// Decodes the stamps of one query. What was released together has equal ones, which are decoded once.
/// </summary>
internal sealed class StampDecoder
{
    private readonly Dictionary<byte[], LifecycleFacts> _lifecycles = new(SameBytes.Instance);
    private readonly Dictionary<byte[], RangeStamp> _ranges = new(SameBytes.Instance);

    public LifecycleFacts Lifecycle(byte[] encoded) => Once(_lifecycles, encoded, StampMessages.DecodeLifecycle);

    public RangeStamp Ranges(byte[] encoded) => Once(_ranges, encoded, StampMessages.DecodeRanges);

    private static T Once<T>(Dictionary<byte[], T> known, byte[] encoded, Func<byte[], T> decode)
    {
        if (!known.TryGetValue(encoded, out var stamp))
        {
            stamp = decode(encoded);
            known[encoded] = stamp;
        }

        return stamp;
    }

    private sealed class SameBytes : IEqualityComparer<byte[]>
    {
        public static SameBytes Instance { get; } = new();

        public bool Equals(byte[]? x, byte[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(byte[] obj)
        {
            var hash = default(HashCode);
            hash.AddBytes(obj);
            return hash.ToHashCode();
        }
    }
}
