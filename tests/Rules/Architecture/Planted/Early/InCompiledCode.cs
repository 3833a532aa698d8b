using Plm.Tests.Architecture.Planted.Late;

namespace Plm.Tests.Architecture.Planted.Early;

internal sealed class AsBase : Target;

[Target]
internal sealed class AsAttribute;

internal sealed class AsConstraint<T>
    where T : Target;

internal static class InSignature
{
    public static int Use(List<Target[]> targets) => targets.Count;
}

internal static class InAsyncMethod
{
    public static async Task<int> UseAsync()
    {
        await Task.Yield();
        return Target.Member;
    }
}

internal static class InIterator
{
    public static IEnumerable<int> Use()
    {
        yield return Target.Member;
    }
}

internal static class InAsyncLambda
{
    public static Func<Task<int>> Use() => async () => await Task.FromResult(Target.Member);
}

internal static class InLocalFunction
{
    public static int Use()
    {
        return Local();

        static int Local() => Target.Member;
    }
}

internal static class AsGenericArgument
{
    public static object Use() => Activator.CreateInstance<Target>();
}

internal static class AsExtension
{
    public static int Use() => 1.Doubled();
}

internal static class InCatch
{
    public static void Use(Action work)
    {
        try
        {
            work();
        }
        catch (TargetException)
        {
            work();
        }
    }
}
