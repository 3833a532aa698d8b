using Plm.Platform.Text;

namespace Plm.Access.Model;

internal sealed record DomainNode(long Id, long ParentId, string Name);

/// <summary>The domains, and the rules for adding, moving and renaming them. None is ever deleted.</summary>
internal sealed class DomainTree(IReadOnlyCollection<DomainNode> nodes)
{
    public const long RootId = 1;

    private readonly Dictionary<long, DomainNode> _byId = nodes.ToDictionary(node => node.Id);
    private readonly Dictionary<(long, string), DomainNode> _byName = nodes.ToDictionary(PlaceOf);

    public IEnumerable<DomainNode> All => _byId.Values;

    public DomainNode this[long id] => _byId.GetValueOrDefault(id) ?? throw Refuse.NotFound("domain", $"{id}");

    /// <summary>The domain and then its ancestors, nearest first. Empty for an unknown id.</summary>
    public IEnumerable<DomainNode> Chain(long id)
    {
        for (; _byId.TryGetValue(id, out var node); id = node.ParentId)
        {
            yield return node;
        }
    }

    public bool IsWithin(long id, long topId) => Chain(id).Any(node => node.Id == topId);

    public string PathOf(long id) => "/" + string.Join('/', Chain(id).Reverse().Skip(1).Select(node => node.Name));

    public DomainNode Get(string path) =>
        Walk(path) is (var node, []) ? node : throw Refuse.NotFound("domain", Names.Path("the domain", path));

    /// <summary>The deepest domain on a path, and the names below it that do not exist.</summary>
    public (DomainNode Nearest, string[] Missing) Walk(string path)
    {
        var names = Names.Path("the domain", path).Split('/', StringSplitOptions.RemoveEmptyEntries);
        var node = _byId[RootId];
        var depth = 0;
        while (depth < names.Length && _byName.TryGetValue(PlaceOf(new(0, node.Id, names[depth])), out var child))
        {
            node = child;
            depth++;
        }

        return (node, names[depth..]);
    }

    /// <summary>Creates what is missing on a path.</summary>
    public DomainNode Ensure(string path)
    {
        var (node, missing) = Walk(path);
        foreach (var name in missing)
        {
            node = Put(new DomainNode(Id: _byId.Count + 1, ParentId: node.Id, name));
        }

        return node;
    }

    public DomainNode Move(DomainNode node, DomainNode parent)
    {
        if (IsWithin(parent.Id, node.Id))
        {
            var message = $"Cannot move {PathOf(node.Id)} into {PathOf(parent.Id)}: it would contain itself.";
            throw new RefusalException(ErrorReason.Cycle, message) { Subject = PathOf(node.Id) };
        }

        return Replace(node, node with { ParentId = parent.Id });
    }

    public DomainNode Rename(DomainNode node, string given)
    {
        var name = Names.Label("the domain's name", given);
        if (name.Contains('/'))
        {
            throw Refuse.Field("the domain's name", "a name without slashes", given);
        }

        // Personal cabinets find their domains by path.
        string[] paths = [PathOf(node.Id), Names.Path("the domain", Names.Join(PathOf(node.ParentId), name))];
        if (node.Id == RootId || Array.Exists(paths, path => PersonalCabinets.HasDomain($"{path}/")))
        {
            throw Refuse.Invalid("The root and the domains of personal cabinets keep their names.");
        }

        return Replace(node, node with { Name = name });
    }

    private static (long, string) PlaceOf(DomainNode node) => (node.ParentId, NameKey.Of(node.Name));

    private DomainNode Replace(DomainNode node, DomainNode placed)
    {
        if (_byName.TryGetValue(PlaceOf(placed), out var rival) && rival.Id != node.Id)
        {
            throw Refuse.Exists("domain", PathOf(rival.Id));
        }

        _byName.Remove(PlaceOf(node));
        return Put(placed);
    }

    private DomainNode Put(DomainNode node)
    {
        _byId[node.Id] = node;
        _byName[PlaceOf(node)] = node;
        return node;
    }
}
