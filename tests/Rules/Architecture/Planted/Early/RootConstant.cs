namespace Plm.Tests.Architecture.Planted.Early;

internal static class RootConstant
{
    public static string Use() => $"The {Root.Name}";
}
