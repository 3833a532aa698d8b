namespace Plm.Access.Model;

/// <summary>Every group and organization that a principal is in, with the shortest way to each.</summary>
internal sealed class Reach
{
    private readonly Principal _start;
    private readonly Dictionary<Principal, Principal> _cameFrom = [];

    public Reach(Principal start, Func<Principal, IEnumerable<Principal>> directlyIn)
    {
        _start = start;
        _cameFrom[start] = start;
        var queue = new Queue<Principal>([start]);
        while (queue.TryDequeue(out var member))
        {
            foreach (var group in directlyIn(member))
            {
                if (_cameFrom.TryAdd(group, member))
                {
                    queue.Enqueue(group);
                }
            }
        }
    }

    /// <summary>The principal itself included.</summary>
    public IEnumerable<Principal> Named => _cameFrom.Keys;

    public bool IsIn(Principal principal) => principal.Excepted is { } excepted
        ? !_cameFrom.ContainsKey(excepted)
        : principal == Principal.Everyone || _cameFrom.ContainsKey(principal);

    public List<Principal> PathTo(Principal principal)
    {
        var path = new List<Principal> { principal };
        while (path[0] != _start)
        {
            path.Insert(0, _cameFrom.GetValueOrDefault(path[0], _start));
        }

        return path;
    }
}
