namespace Plm.Tests.Architecture.Planted.Early;

internal static class RootName
{
    public static string Use() => nameof(Root);
}
