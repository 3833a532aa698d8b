using Plm.Versioning.V1;

namespace Plm.Versioning.Views;

/// <summary>All views, each with those above it, the nearest first.</summary>
internal sealed class ViewTree(Dictionary<string, string[]> ancestors)
{
    /// <summary>The view of a new part, unless it is given another.</summary>
    public const string Default = "Design";

    /// <summary>Asks for a new part that is the same in every view.</summary>
    public const string None = "none";

    public IEnumerable<string> Names => ancestors.Keys.OrderBy(
        name => string.Join('\n', Chain(name).Reverse()), StringComparer.OrdinalIgnoreCase);

    public static async Task<ViewTree> LoadAsync(Session session) => new((await session.QueryAsync(
        $"SELECT * FROM views", row => (row.Text("name"), row.Get<string[]>("ancestors")))).ToDictionary());

    /// <summary>A view's name as it is stored.</summary>
    public string Parse(string name) => Find(name)
        ?? throw Refuse.Field("the view", $"one of {string.Join(", ", Names)}", name);

    /// <summary>The view, and then those that it falls back to.</summary>
    public string[] Chain(string name) => [name, .. ancestors[name]];

    public IEnumerable<string> Below(string name) => Names.Where(other => ancestors[other].Contains(name));

    public View Describe(string name) => new()
    {
        Name = name,
        Parent = ancestors[name].FirstOrDefault(""),
        Ancestors = { ancestors[name] },
        Children = { Below(name).Where(other => ancestors[other][0] == name) },
        Descendants = { Below(name) },
    };

    /// <summary>Adds a view under a parent, if any, and above some of that parent's children.</summary>
    public void Insert(string name, string parent, IReadOnlyCollection<string> children)
    {
        if (Find(name) is not null || name.Equals(None, StringComparison.OrdinalIgnoreCase))
        {
            throw Refuse.Exists("view", name);
        }

        if (children.FirstOrDefault(child => ancestors[child].FirstOrDefault() != parent) is { } stranger)
        {
            throw Refuse.Invalid($"The view {stranger} is not a child of {Refuse.Quote(parent)}.");
        }

        foreach (var moved in children.SelectMany(child => Below(child).Append(child)).ToList())
        {
            var place = Array.IndexOf(ancestors[moved], parent);
            ancestors[moved] = [.. ancestors[moved][..place], name, .. ancestors[moved][place..]];
        }

        ancestors[name] = parent.Length > 0 ? Chain(parent) : [];
    }

    public Task SaveAsync(Session session) => session.ExecuteAsync($"""
        INSERT INTO views SELECT name, string_to_array(above, chr(10))
        FROM unnest({ancestors.Keys.ToArray()}, {ancestors.Values.Column(above => string.Join('\n', above))})
            AS given (name, above)
        ON CONFLICT (name) DO UPDATE SET ancestors = excluded.ancestors
        """);

    /// <summary>Why a version cannot be branched into a view, or null if it can.</summary>
    public string? Obstacle(ObjectVersion upstream, string view, IReadOnlyCollection<ObjectVersion> revisions)
    {
        var taken = revisions.Where(other => other.View == view && other.OneOffOf == 0)
            .Column(other => other.UpstreamId);
        return upstream switch
        {
            { View: "" } => "it is in no view",
            _ when !ancestors[view].Contains(upstream.View) => $"{view} is not below its view, {upstream.View}",
            { OneOffOf: not 0 } or { Sandbox.Length: > 0 } => "it is a one-off, or in a sandbox",
            _ when taken.Contains(upstream.Id) => $"it has a version in {view}. Revise that, or merge into it",
            _ when revisions.Any(other => upstream.Precedes(other) && taken.Contains(other.Id)) =>
                $"a later revision has a version in {view}",
            _ => null,
        };
    }

    private string? Find(string name) =>
        ancestors.Keys.FirstOrDefault(known => VersionIndex.KeyOf(known) == VersionIndex.KeyOf(name));
}
