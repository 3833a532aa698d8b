using Plm.Tests.Architecture.Planted.Late;

namespace Plm.Tests.Architecture.Planted.Early;

internal static class ImportedConstant
{
    public static int Use() => Target.Constant;
}
