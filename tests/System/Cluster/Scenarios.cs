using System.Reflection;

namespace Plm.Tests.Cluster;

/// <summary>The tests of the services that are marked <see cref="BothWaysAttribute"/>, by class and method.</summary>
internal static class Scenarios
{
    private static readonly Dictionary<string, MethodInfo> ByName = typeof(HostedServers).Assembly.GetExportedTypes()
        .SelectMany(type => type.GetMethods())
        .Where(method => method.IsDefined(typeof(BothWaysAttribute)))
        .ToDictionary(method => $"{method.DeclaringType.Name}.{method.Name}");

    /// <summary>A row's trait lets a filter find it by the name that it has among the tests of the services.</summary>
    public static IEnumerable<TheoryDataRow<string>> Rows(bool alone) => ByName
        .Where(one => IsAlone(one.Value) == alone)
        .Select(one => new TheoryDataRow<string>(one.Key) { Label = one.Key }.WithTrait("scenario", one.Key))
        .Cast<TheoryDataRow<string>>();

    public static Task RunOnClusterAsync(string name)
    {
        var method = ByName[name];
        return method.CreateDelegate<Func<Serving, Task>>(Activator.CreateInstance(method.DeclaringType))(
            Serving.Cluster);
    }

    private static bool IsAlone(MethodInfo method) =>
        method.DeclaringType.GetCustomAttribute<CollectionAttribute>()?.Type == typeof(Harness.Alone);
}
