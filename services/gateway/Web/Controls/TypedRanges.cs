namespace Plm.Gateway.Web.Controls;

/// <summary>What is typed into <see cref="RangeFields"/>.</summary>
public sealed record TypedRanges
{
    /// <summary>The kind for no range at all.</summary>
    public const string None = "no range";

    public string Kind { get; set; } = "serial";

    public string Ranges { get; set; } = "";

    public string Context { get; set; } = "";

    public bool IsComplete => Kind == None || (Ranges.Length > 0 && (Kind == "date" || Context.Length > 0));

    /// <summary>Starts from a stamp, if there is one.</summary>
    public static TypedRanges From(EffectivityStamp? stamp, string kindIfNone = "serial") => stamp is null
        ? new() { Kind = kindIfNone }
        : new() { Kind = Words.Of(stamp.Kind), Ranges = stamp.Ranges, Context = stamp.Context };

    public string InWords() =>
        Kind == None ? "every unit" : $"{Kind} {Ranges}{(Context == "" ? "" : $" of {Context}")}";

    /// <summary>Null for no range.</summary>
    public Common.V1.Effectivity? Read() => Kind == None ? null : new()
    {
        Kind = Words.Parse<EffectivityKind>(Kind) ?? default,
        Ranges = Ranges,
        Context = Context.Length > 0 ? new() { Number = Context } : null,
    };
}
