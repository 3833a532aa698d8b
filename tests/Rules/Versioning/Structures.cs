using Plm.Versioning.Resolving;

namespace Plm.Tests.Versioning;

internal static class Structures
{
    /// <summary>
    /// A graph from entries such as "A: X 2; Y", with | between them, of which the first is the top. "A@B" gives A the
    /// revision B, and "A@?" none. The part R is restricted.
    /// </summary>
    public static Graph Of(string text)
    {
        var entries = text.Split('|', StringSplitOptions.TrimEntries)
            .Select(entry => entry.Split(':'))
            .Select(entry => (Name: entry[0].Split('@'), Lines: Given.Lines(entry.ElementAtOrDefault(1) ?? "")))
            .ToList();
        var nodes = entries.ToDictionary(
            entry => entry.Name[0], entry => NodeOf(entry.Name[0], entry.Name.ElementAtOrDefault(1) ?? "A"));
        foreach (var (name, lines) in entries)
        {
            var edges = new List<Edge>();
            foreach (var line in lines)
            {
                var child = $"{(char)line.ChildId.Value}";
                nodes.TryAdd(child, NodeOf(child, "A"));
                edges.Add(new(line, nodes[child]));
            }

            nodes[name[0]].Uses = edges;
        }

        return new([nodes[entries[0].Name[0]]], mostLevels: 10) { SubstituteNumbers = Given.Numbers };
    }

    private static Node NodeOf(string part, string revision) => (part, revision) switch
    {
        ("R", _) => Node.Restricted(),
        (_, "?") => new(Given.MasterOf(part), Pick.None("nothing fits")),
        _ => new(Given.MasterOf(part), new(Given.Revision(part, revision), "")),
    };
}
