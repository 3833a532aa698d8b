using System.Text.RegularExpressions;
using Plm.Platform.Text;

namespace Plm.Versioning.Catalog;

/// <summary>
/// Makes a catalog agree with the sections <c>series</c> and <c>types</c>, without orphaning stored data.
/// </summary>
internal sealed partial class TypeFile(YamlFile file, TypeCatalog catalog, IReadOnlyCollection<string> states)
{
    public void Apply()
    {
        foreach (var (name, item) in Named(file.Root["series"], "labels"))
        {
            item.Attempt(() => ApplySeries(name, item["labels"].Texts()));
        }

        // A type may come before its parent.
        var types = Named(file.Root["types"], "parent", "numbering", "series", "series_after", "attributes");
        var pending = types.ToList();
        while (pending.Count > 0)
        {
            var next = Math.Max(
                0, pending.FindIndex(type => !pending.Exists(other => other.Name == Key(type.Item["parent"]))));
            pending[next].Item.Attempt(() => ApplyType(pending[next].Name, pending[next].Item));
            pending.RemoveAt(next);
        }

        foreach (var type in catalog.All)
        {
            var blamed = types.FindLast(listed => type.Path.Is(listed.Name)).Item;
            if (type.Attributes.CountBy(attribute => attribute.Name)
                .FirstOrDefault(count => count.Value > 1).Key is { } twice)
            {
                blamed.Fault($"{type.Name} would have two attributes called {twice}, counting inherited ones.");
            }
        }

        file.ThrowIfFaulty();
    }

    private static string Key(YamlValue value) => value.Text().ToLowerInvariant();

    private static List<(string Name, YamlValue Item)> Named(YamlValue section, params string[] keys)
    {
        var items = new Dictionary<string, YamlValue>();
        foreach (var item in section.Items().Select(item => item.WithKeys(["name", .. keys])))
        {
            if (!NameForm().IsMatch(Key(item["name"])))
            {
                item["name"].Fault(
                    $"a name has letters, digits, - and _, and {Refuse.Quote(item["name"].Text())} is not one.");
            }
            else if (!items.TryAdd(Key(item["name"]), item))
            {
                item.Fault($"{Key(item["name"])} is already listed on line {items[Key(item["name"])].Line}.");
            }
        }

        return [.. items.Select(item => (item.Key, item.Value))];
    }

    private static AttributeType ReadAttribute(string name, YamlValue item, List<AttributeType> before)
    {
        var attribute = new AttributeType(
            name,
            Key(item["kind"]),
            item["unit"].Text().Length > 0 ? Units.Parse(item["unit"].Text()) : "",
            [.. item["choices"].Texts().Select(choice => Names.Label("a choice", choice))],
            item["required"].Flag());
        var fault = attribute switch
        {
            _ when !AttributeType.Kinds.Contains(attribute.Kind) =>
                $"the kind must be one of {string.Join(", ", AttributeType.Kinds)}.",
            { Kind: not "number", Unit.Length: > 0 } => "only a number has a unit.",
            _ when (attribute.Kind == "choice") != (attribute.Choices.Length > 0) =>
                "a choice, and nothing else, lists choices.",
            _ when before.Exists(old => old.Name == name && (old.Kind, old.Unit) != (attribute.Kind, attribute.Unit)) =>
                $"{name} cannot change its kind or unit, since stored values keep theirs. Add another attribute.",
            _ => null,
        };
        if (fault is not null)
        {
            item.Fault(fault);
        }

        return attribute;
    }

    private void ApplySeries(string name, List<string> labels)
    {
        if (RevisionSeries.BuiltIn.Any(series => series.Name == name))
        {
            throw Refuse.Invalid($"The series {name} is built in.");
        }

        if (labels.Count == 0 || !labels.TrueForAll(LabelForm().IsMatch)
            || labels.Distinct(StringComparer.OrdinalIgnoreCase).Count() < labels.Count)
        {
            throw Refuse.Invalid("A series needs labels that differ, each of 1 to 20 letters and digits.");
        }

        var before = catalog.Lists.GetValueOrDefault(name, []);
        catalog.Lists[name] = labels.Take(before.Length).SequenceEqual(before)
            ? [.. labels]
            : throw Refuse.Invalid($"The series {name} can only grow at its end, since revisions may have its labels.");
    }

    /// <summary>A type that exists keeps its path, and need not repeat its parent.</summary>
    private string[] PathOf(string name, YamlValue item)
    {
        var exists = catalog.Definitions.TryGetValue(name, out var stored);
        if (exists && !item.Has("parent"))
        {
            return stored.Path;
        }

        if (item["parent"].IsAbsent)
        {
            throw Refuse.Invalid($"{name} needs a parent, such as part.");
        }

        var parent = catalog[Key(item["parent"])];
        if (parent.Name is "folder" or "baseline")
        {
            throw Refuse.Invalid($"A {parent.Name} has no subtypes.");
        }

        string[] path = [.. parent.Path.Steps, name];
        if (exists && !stored.Path.SequenceEqual(path))
        {
            throw Refuse.Invalid($"{name} cannot change its parent, since rules and objects rest on it.");
        }

        return path;
    }

    private void ApplyType(string name, YamlValue item)
    {
        var path = PathOf(name, item);
        var own = catalog.Definitions.TryGetValue(name, out var stored) ? stored.Own : new TypeDefinition();
        void Set(string key, Func<YamlValue, TypeDefinition> change) =>
            item[key].Attempt(() => own = item.Has(key) ? change(item[key]) : own);

        Set("numbering", value => own with
        {
            Numbering = value.IsAbsent ? "" : NumberPattern.Parse(value.Text()).Text,
        });
        Set("series", value => own with { Series = value.IsAbsent ? "" : catalog.Series(Key(value)).Name });
        Set("series_after", value => own with
        {
            SeriesAfter = value.WithKeys([.. states]).Pairs()
                .ToDictionary(pair => pair.Key.Text(), pair => catalog.Series(Key(pair.Value)).Name),
        });
        Set("attributes", value => own with
        {
            Attributes = Named(value, "kind", "unit", "choices", "required")
                .ConvertAll(attribute => ReadAttribute(attribute.Name, attribute.Item, own.Attributes)),
        });
        catalog.Definitions[name] = (path, own);
    }

    [GeneratedRegex(@"^\p{L}[\p{L}0-9_-]{0,59}\z")]
    private static partial Regex NameForm();

    [GeneratedRegex(@"^[\p{L}0-9]{1,20}\z")]
    private static partial Regex LabelForm();
}
