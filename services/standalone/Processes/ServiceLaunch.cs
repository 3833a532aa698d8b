using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace Plm.Standalone.Processes;

internal static class ServiceLaunch
{
    /// <summary>
    /// Runs one of our executables. Its settings go in the environment, which other users cannot read.
    /// </summary>
    public static Launch Of(string name, Assembly executable, PlmOptions options)
    {
        var dotnet = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../../dotnet"));
        return new Launch(name, [dotnet, executable.Location])
        {
            Environment = Flatten("Plm", JsonSerializer.SerializeToElement(options)).ToDictionary(),
        };
    }

    private static IEnumerable<(string Name, string Value)> Flatten(string name, JsonElement value) =>
        value.ValueKind == JsonValueKind.Object
            ? value.EnumerateObject().SelectMany(member => Flatten($"{name}__{member.Name}", member.Value))
            : [(name, value.ToString())];
}
