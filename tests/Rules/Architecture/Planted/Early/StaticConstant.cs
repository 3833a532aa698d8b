using static Plm.Tests.Architecture.Planted.Late.Target;

namespace Plm.Tests.Architecture.Planted.Early;

internal static class StaticConstant
{
    public static int Use() => Constant;
}
