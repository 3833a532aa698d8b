namespace Plm.Versioning.Model;

/// <summary>An object's supertypes from the top, and then its type.</summary>
internal sealed class TypePath(IReadOnlyList<string> steps)
{
    public IReadOnlyList<string> Steps { get; } = steps;

    public string Name => Steps[^1];

    public bool IsPart => Is("part");

    public bool IsDocument => Is("document");

    public bool IsChangeItem => Is("change-item");

    /// <summary>Whether this is the type, or one of its subtypes.</summary>
    public bool Is(string type) => Steps.Contains(type);

    public override string ToString() => Name;
}
