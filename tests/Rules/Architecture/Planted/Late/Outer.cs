namespace Plm.Tests.Architecture.Planted.Late;

internal static class Outer
{
    public static int Use() => Inner.Nested.Use();
}
