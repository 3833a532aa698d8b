namespace Plm.Platform.Events;

/// <summary>
/// One configured thing, in words. It is known by its name, unless it has an identity that outlasts one.
/// </summary>
public sealed record Fact(string Type, string Name, string Value = "", object? Identity = null);

/// <summary>
/// One difference between two configurations. A new thing has no "before", and a deleted one no "after".
/// </summary>
public sealed record Alteration(string Type, string Name, string? Before, string? After)
{
    public static List<Alteration> Between(IEnumerable<Fact> before, IEnumerable<Fact> after)
    {
        static (string Type, object) KeyOf(Fact fact) => (fact.Type, fact.Identity ?? fact.Name);

        var old = before.ToDictionary(KeyOf);
        var current = after.ToDictionary(KeyOf);
        return
        [
            .. from key in old.Keys.Union(current.Keys)
               let was = old.GetValueOrDefault(key)
               let now = current.GetValueOrDefault(key)
               where was?.Value != now?.Value
               let name = (now ?? was).Name
               orderby key.Type, name
               select new Alteration(key.Type, name, was?.Value, now?.Value),
        ];
    }

    public override string ToString() => (Before, After) switch
    {
        (null, _) => $"+ {Type} {Name}: {After}".TrimEnd(':', ' '),
        (_, null) => $"- {Type} {Name}: {Before}".TrimEnd(':', ' '),
        _ => $"~ {Type} {Name}: ({Before}) -> ({After})",
    };
}
