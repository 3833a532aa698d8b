namespace Plm.Tests.Architecture.Planted.Late.Inner;

/// <summary>It lies inside Late, so it needs no using to see what is there.</summary>
internal static class Nested
{
    public static int Use() => Target.Constant;
}
