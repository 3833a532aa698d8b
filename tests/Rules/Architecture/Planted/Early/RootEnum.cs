namespace Plm.Tests.Architecture.Planted.Early;

internal static class RootEnum
{
    public static int Use() => (int)Root.Shade.Dark;
}
