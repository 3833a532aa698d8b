namespace Plm.Tests.Architecture.Planted.Early;

internal static class QualifiedConstant
{
    public static int Use() => global::Plm.Tests.Architecture.Planted.Late.Target.Constant;
}
