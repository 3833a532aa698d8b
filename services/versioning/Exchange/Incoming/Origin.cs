namespace Plm.Versioning.Exchange.Incoming;

/// <summary>A place in a file, for messages.</summary>
/// <param name="Line">Counted from 1.</param>
/// <param name="Detail">Where on that line, in the reader's own words.</param>
internal readonly record struct Origin(int Line, string? Detail = null)
{
    public override string ToString() => Detail is null ? $"line {Line}" : $"line {Line}, {Detail}";
}
