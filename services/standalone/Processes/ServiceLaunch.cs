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

        // This program's list of libraries covers its whole folder. The gateway's own list is not published with the
        // tool, and without one the runtime would prefer its older copies of some libraries.
        var libraries = Path.ChangeExtension(Assembly.GetEntryAssembly()!.Location, ".deps.json");
        return new Launch(name, [dotnet, "exec", "--depsfile", libraries, executable.Location])
        {
            Environment = Flatten("Plm", JsonSerializer.SerializeToElement(options)).ToDictionary(),
        };
    }

    private static IEnumerable<(string Name, string Value)> Flatten(string name, JsonElement value) =>
        value.ValueKind == JsonValueKind.Object
            ? value.EnumerateObject().SelectMany(member => Flatten($"{name}__{member.Name}", member.Value))
            : [(name, value.ToString())];
}
