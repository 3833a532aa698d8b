namespace Plm.Tests.Architecture.Planted.Late;

internal class Target
{
    public const int Constant = 1;

    public static int Member { get; set; }
}

internal sealed class TargetException : Exception;

[AttributeUsage(AttributeTargets.All)]
internal sealed class TargetAttribute : Attribute;

internal static class TargetExtensions
{
    public static int Doubled(this int number) => 2 * number;
}
