namespace Plm.Gateway.Web.Controls;

/// <summary>What is typed into <see cref="RangeFields"/>.</summary>
public sealed class TypedRanges
{
    public string Kind { get; set; } = "serial";

    public string Ranges { get; set; } = "";

    public string Context { get; set; } = "";

    /// <summary>Null when neither a range nor an end item is typed.</summary>
    public Common.V1.Effectivity? Read() => $"{Ranges}{Context}".Length == 0 ? null : new()
    {
        Kind = Words.Parse<EffectivityKind>(Kind) ?? default,
        Ranges = Ranges,
        Context = Context.Length > 0 ? new() { Number = Context } : null,
    };

    /// <summary>Starts from a stamp, if there is one.</summary>
    public void Show(EffectivityStamp? stamp)
    {
        Kind = stamp is null ? "serial" : Words.Of(stamp.Kind);
        Ranges = stamp?.Ranges ?? "";
        Context = stamp?.Context ?? "";
    }
}
