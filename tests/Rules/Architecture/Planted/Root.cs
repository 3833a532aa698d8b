namespace Plm.Tests.Architecture.Planted;

/// <summary>The folders here break the rules on purpose, for <see cref="LayerCheckTests"/>.</summary>
internal static class Root
{
    public const string Name = "root";

    public enum Shade
    {
        Dark,
    }
}
