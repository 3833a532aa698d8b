namespace Plm.Platform.Text;

/// <summary>A scalar, list or map in a <see cref="YamlFile"/>. Reading it as the wrong kind records a fault.</summary>
public sealed class YamlValue(YamlFile file, long line, object? content)
{
    public long Line { get; } = line;

    public bool IsAbsent => content is null;

    public bool IsScalar => content is string;

    public bool IsMap => content is List<(YamlValue, YamlValue)>;

    /// <summary>The value under a key, which is absent when the key is.</summary>
    public YamlValue this[string key] =>
        Pairs().FirstOrDefault(pair => pair.Key.Text() == key).Value ?? new YamlValue(file, Line, null);

    public bool Has(string key) => Pairs().Any(pair => pair.Key.Text() == key);

    public void Fault(string message) => file.Fault(Line, message);

    /// <summary>Records a fault for each key but these.</summary>
    public YamlValue WithKeys(params string[] keys)
    {
        foreach (var (key, _) in Pairs().Where(pair => !keys.Contains(pair.Key.Text())))
        {
            key.Fault($"unknown key {Refuse.Quote(key.Text())}. The keys here are {string.Join(", ", keys)}.");
        }

        return this;
    }

    public IReadOnlyList<(YamlValue Key, YamlValue Value)> Pairs() =>
        As<List<(YamlValue, YamlValue)>>("keys with values") ?? [];

    /// <summary>The items of a list. A lone scalar counts as a list of one.</summary>
    public IReadOnlyList<YamlValue> Items() => IsScalar ? [this] : As<List<YamlValue>>("a list") ?? [];

    public string Text() => As<string>("a single value")?.Trim() ?? "";

    public List<string> Texts() => [.. Items().Select(item => item.Text())];

    public int Number()
    {
        if (!int.TryParse(Text(), System.Globalization.NumberStyles.None, null, out var number))
        {
            Fault($"expected a whole number, but found {Refuse.Quote(Text())}.");
        }

        return number;
    }

    public bool Flag()
    {
        var text = Text().ToLowerInvariant();
        if (text is not ("" or "true" or "yes" or "on" or "false" or "no" or "off"))
        {
            Fault($"expected true or false, but found {Refuse.Quote(text)}.");
        }

        return text is "true" or "yes" or "on";
    }

    /// <summary>The value under a key that must be there.</summary>
    public YamlValue Required(string key)
    {
        if (this[key].IsAbsent)
        {
            Fault($"{key} is missing.");
        }

        return this[key];
    }

    /// <summary>A name of small letters, digits and dashes.</summary>
    public string Key()
    {
        Attempt(() => Names.Key("a name", Text()));
        return Text();
    }

    public string Among(params string[] choices)
    {
        if (!choices.Contains(Text()))
        {
            Fault($"expected one of {string.Join(", ", choices)}, but found {Refuse.Quote(Text())}.");
        }

        return Text();
    }

    /// <summary>A member of an enum, written with dashes. An absent value is the first.</summary>
    public T Choice<T>(bool required = false) where T : struct, Enum
    {
        var names = Array.ConvertAll(Enum.GetValues<T>(), Words.Name);
        return IsAbsent && !required
            ? default
            : Enum.GetValues<T>().ElementAtOrDefault(Array.IndexOf(names, Among(names)));
    }

    /// <summary>The name of something that is declared elsewhere.</summary>
    public string Known(string kind, IEnumerable<string> names)
    {
        if (!names.Contains(Text()))
        {
            var offer = names.Any() ? $" There are {Refuse.Cut(string.Join(", ", names), 200)}." : "";
            Fault($"there is no {kind} {Refuse.Quote(Text())}.{offer}");
        }

        return Text();
    }

    /// <summary>The items of a list, each with a name of its own. With keys, they may have no others.</summary>
    public List<(string Name, YamlValue Item)> ByName(params string[] keys)
    {
        var all = new List<(string Name, YamlValue Item)>();
        foreach (var item in Items())
        {
            if (keys.Length > 0)
            {
                item.WithKeys(["name", .. keys]);
            }

            all.Add((item["name"].Key(), item));
        }

        var firsts = all.DistinctBy(named => named.Name).ToList();
        foreach (var (name, repeated) in all.Except(firsts))
        {
            repeated.Fault($"{name} is listed twice.");
        }

        return firsts;
    }

    /// <summary>The same as strings, lists and dictionaries.</summary>
    public object? ToPlain() => content switch
    {
        string => Text(),
        List<YamlValue> items => items.ConvertAll(item => item.ToPlain()),
        null => null,
        _ => Pairs().ToDictionary(pair => pair.Key.Text(), pair => pair.Value.ToPlain()),
    };

    /// <summary>It as text in one normal form, without comments or aliases.</summary>
    public string ToYaml() => YamlFile.Write(ToPlain() ?? "");

    /// <summary>As <see cref="Attempt"/>, for a step with a result.</summary>
    public T? Try<T>(Func<T> step)
    {
        T? result = default;
        Attempt(() => result = step());
        return result;
    }

    /// <summary>Runs a step that this value asks for, and records its refusal as a fault on this line.</summary>
    public bool Attempt(Action step)
    {
        try
        {
            step();
            return true;
        }
        catch (RefusalException refusal)
        {
            Fault($"{refusal.Message} {refusal.Remedy}".TrimEnd());
            return false;
        }
    }

    private T? As<T>(string expected)
        where T : class
    {
        if (content is not (null or T))
        {
            var found = content switch
            {
                string text => Refuse.Quote(text),
                List<YamlValue> => "a list",
                _ => "keys with values",
            };
            Fault($"expected {expected}, but found {found}.");
        }

        return content as T;
    }
}
