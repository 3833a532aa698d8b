namespace Plm.Versioning.Model;

/// <summary>An id that cannot be passed where another kind is meant. "None" is null, never 0.</summary>
internal interface IId
{
    long Value { get; }
}

/// <summary>Names an object's identity, which all its revisions share.</summary>
internal readonly record struct MasterId(long Value) : IId
{
    /// <summary>Tables and messages write "none" as 0.</summary>
    public static MasterId? OrNone(long value) => value == 0 ? null : new(value);

    public override string ToString() => $"{Value}";
}

/// <summary>Names one revision of an object in one view.</summary>
internal readonly record struct VersionId(long Value) : IId
{
    public static VersionId? OrNone(long value) => value == 0 ? null : new(value);

    public override string ToString() => $"{Value}";
}

/// <summary>Names one check-in or working copy. A later iteration has a higher id.</summary>
internal readonly record struct IterationId(long Value) : IId
{
    public static IterationId? OrNone(long value) => value == 0 ? null : new(value);

    public override string ToString() => $"{Value}";
}

/// <summary>Names a line through all the iterations and revisions of its parent.</summary>
internal readonly record struct LineId(long Value) : IId
{
    public static LineId? OrNone(long value) => value == 0 ? null : new(value);

    public override string ToString() => $"{Value}";
}

internal static class Ids
{
    public static long OrZero<T>(this T? id)
        where T : struct, IId => id?.Value ?? 0;

    public static long[] Values<T>(this IEnumerable<T> ids)
        where T : struct, IId => [.. ids.Select(id => id.Value)];
}
