namespace Plm.Tests.Architecture.Planted.Early;

internal static class PartlyQualifiedConstant
{
    public static int Use() => Late.Target.Constant;
}
