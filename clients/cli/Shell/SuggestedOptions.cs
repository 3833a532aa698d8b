namespace Plm.Cli.Shell;

/// <summary>Words a refusal's suggestions as the options that the running command has for them.</summary>
internal static class SuggestedOptions
{
    /// <summary>By the request's field: the options, and what stands for a value that only the user knows.</summary>
    private static readonly Dictionary<string, (string[] Options, string Placeholder)> Known = new()
    {
        ["mapping"] = (["--map"], "COLUMN"),
        ["sheet"] = (["--sheet"], "NAME"),
        ["encoding"] = (["--encoding"], "NAME"),
        ["decimal_mark"] = (["--decimal-mark"], "MARK"),
        ["root"] = (["--root"], "NUMBER"),
        ["view"] = (["--view", "--from-view"], "VIEW"),
        ["notice"] = (["--change"], "NUMBER"),
        ["choices"] = (["--choose"], "KEY=ours or KEY=theirs"),
        ["line_id"] = (["--line"], "ID"),
    };

    /// <summary>One sentence for each field, as in: Add --map "number=PN" or --map "number=MPN".</summary>
    public static IEnumerable<string> For(Command command, IEnumerable<Suggestion> suggestions) =>
        from suggestion in suggestions
        where Known.ContainsKey(suggestion.Field)
        let known = Known[suggestion.Field]
        from option in known.Options.Intersect(command.Options.Select(one => one.Name))
        group $"{option} {ValueOf(suggestion, known.Placeholder)}" by suggestion.Field into alternatives
        select $"Add {string.Join(" or ", alternatives)}";

    private static string ValueOf(Suggestion suggestion, string placeholder)
    {
        var key = suggestion.Key.Length > 0 ? $"{suggestion.Key}=" : "";
        return suggestion.HasValue ? $"\"{key}{suggestion.Value}\"" : key + placeholder;
    }
}
