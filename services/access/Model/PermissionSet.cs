using System.Numerics;

namespace Plm.Access.Model;

/// <summary>Some permissions. None implies another.</summary>
internal readonly record struct PermissionSet(uint Bits)
{
    // A name's place is its bit, which only caches hold. The database holds names.
    private static readonly string[] Known = Permissions.All;

    public static PermissionSet None => default;

    public static PermissionSet All { get; } = new((1u << Known.Length) - 1);

    public static PermissionSet Read { get; } = Parse(Permissions.Read);

    public static PermissionSet Administer { get; } = Parse(Permissions.Administer);

    public static PermissionSet ChangePermissions { get; } = Parse(Permissions.ChangePermissions);

    public static PermissionSet operator |(PermissionSet left, PermissionSet right) => new(left.Bits | right.Bits);

    public static PermissionSet operator -(PermissionSet left, PermissionSet right) => new(left.Bits & ~right.Bits);

    public static PermissionSet Parse(string name)
    {
        var normal = name.Trim().ToLowerInvariant();
        if (normal == "all")
        {
            return All;
        }

        var index = Array.IndexOf(Known, normal);
        return index >= 0
            ? new(1u << index)
            : throw Refuse.Field("the permission", $"one of {string.Join(", ", Known)} or all", name);
    }

    /// <summary>Each text may itself be a list with commas.</summary>
    public static PermissionSet ParseMany(params IEnumerable<string> texts) => Union(texts
        .SelectMany(text => text.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
        .Select(Parse));

    public static PermissionSet Union(IEnumerable<PermissionSet> sets) => sets.Aggregate(None, (all, set) => all | set);

    public bool Covers(PermissionSet other) => other - this == None;

    public bool IsSingle() => BitOperations.PopCount(Bits) == 1;

    /// <summary>Every permission by its own name.</summary>
    public IEnumerable<string> Each()
    {
        var bits = Bits;
        return Known.Where((_, index) => (bits & (1u << index)) != 0);
    }

    /// <summary>The shortest list of names.</summary>
    public IEnumerable<string> Names() => this == All ? ["all"] : Each();

    public override string ToString() => string.Join(", ", Names());
}
