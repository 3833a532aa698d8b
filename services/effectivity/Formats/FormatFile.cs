using Plm.Effectivity.Model;
using Plm.Platform.Hooks;
using Plm.Platform.Text;

namespace Plm.Effectivity.Formats;

/// <summary>The list effectivity_formats of a configuration file.</summary>
internal static class FormatFile
{
    private const int MostDigits = 18;

    private static readonly Dictionary<string, string[]> OptionsByFormat = new()
    {
        ["integer"] = [],
        ["pattern"] = ["prefix", "digits", "suffix"],
        ["alphabetic"] = [],
        ["year-week"] = [],
        ["delegate"] = ["address", "arithmetic"],
    };

    public static IEnumerable<ObjectRef> ContextsIn(IEnumerable<YamlValue> items) =>
        items.Select(item => item["context"].Text()).Except([""]).Select(number => new ObjectRef { Number = number });

    /// <summary>The rules as the items leave them. Each fault is recorded on its item's line.</summary>
    public static List<FormatRule> Apply(
        List<FormatRule> before, IEnumerable<YamlValue> items, VersionLookup contexts, Containers containers)
    {
        var rules = before.ToDictionary(rule => rule.Scope());
        var listed = new HashSet<FormatScope>();
        foreach (var item in items)
        {
            item.Attempt(() =>
            {
                var rule = Read(item, contexts);
                if (containers.KeyOf(rule.Container) is null)
                {
                    throw Refuse.Invalid($"{rule.Container} is now called {containers.NameOf(rule.Container)}.");
                }

                if (!listed.Add(rule.Scope()))
                {
                    throw Refuse.Invalid("Another format is for the same kind and place.");
                }

                rules[rule.Scope()] = rule;
                if (item["remove"].Flag())
                {
                    rules.Remove(rule.Scope());
                }
            });
        }

        return [.. rules.Values];
    }

    /// <summary>A rule as a file gives it, with its kind first.</summary>
    public static Dictionary<string, string> FieldsOf(FormatRule rule, string? contextNumber)
    {
        var fields = new Dictionary<string, string>
        {
            ["kind"] = Words.Name(rule.Kind),
            ["context"] = contextNumber ?? "",
            ["container"] = rule.Container,
            ["format"] = rule.Format,
            ["prefix"] = rule.Prefix,
            ["digits"] = rule.Digits > 0 ? $"{rule.Digits}" : "",
            ["suffix"] = rule.Suffix,
            ["address"] = rule.Address,
            ["arithmetic"] = rule.Arithmetic ? "" : "false",
        };
        return fields.Where(field => field.Value.Length > 0).ToDictionary();
    }

    private static FormatRule Read(YamlValue item, VersionLookup contexts)
    {
        var format = item["remove"].Flag() && !item.Has("format") ? "integer" : item["format"].Text();
        var context = item["context"].Text();
        var prefix = item["prefix"].Text();
        var suffix = item["suffix"].Text();
        if (!OptionsByFormat.TryGetValue(format, out var options))
        {
            throw Refuse.Field("the format", $"one of {string.Join(", ", OptionsByFormat.Keys)}", format);
        }

        item.WithKeys(["kind", "context", "container", "format", "remove", .. options]);
        var digits = item.Has("digits") ? item["digits"].Number() : 0;
        if (digits > MostDigits || HasSeparator(prefix + suffix) || (item.Has("context") && item.Has("container")))
        {
            throw Refuse.Invalid(
                "A format has a context or a container but not both, at most 18 digits, and no , or .. in it.");
        }

        return new FormatRule(
            KindOf(item["kind"].Text()),
            context.Length == 0 ? 0 : MasterIdOf(context, contexts),
            item["container"].Text().Trim('/'),
            format,
            prefix,
            digits,
            suffix,
            format == "delegate" ? HookChannels.Validate(item["address"].Text()) : "",
            Arithmetic: !item.Has("arithmetic") || item["arithmetic"].Flag());
    }

    private static bool HasSeparator(string text) =>
        text.Contains(',') || text.Contains("..", StringComparison.Ordinal);

    private static EffectivityKind KindOf(string word)
    {
        var kind = Enum.GetValues<EffectivityKind>()
            .FirstOrDefault(one => $"{one}".Equals(word, StringComparison.OrdinalIgnoreCase));
        return kind > EffectivityKind.Date ? kind : throw Refuse.Field("the kind", "serial, lot, msn or block", word);
    }

    private static long MasterIdOf(string number, VersionLookup contexts) =>
        contexts.Find(new() { Number = number })?.MasterId ?? throw Refuse.NotFound("part", number);
}
