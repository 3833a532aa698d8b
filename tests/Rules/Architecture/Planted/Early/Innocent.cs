namespace Plm.Tests.Architecture.Planted.Early;

/// <summary>It only speaks of <see cref="Late.Target"/>, and has a property that is called alike.</summary>
internal sealed record Innocent(string Target)
{
    public int Use() => Target.Length + string.Concat("Root.Name", Target).Length; // Root.Name
}
