using Plm.Standalone.Local;

namespace Plm.Standalone.Processes;

internal static class Programs
{
    /// <summary>Looks in some folders and then on the path.</summary>
    public static string Find(string name, string package, params IEnumerable<string> folders) => folders
        .Concat((Environment.GetEnvironmentVariable("PATH") ?? "").Split(':'))
        .Select(folder => Path.Combine(folder, name))
        .FirstOrDefault(File.Exists)
        ?? throw new StartupException($"{name} is not installed. On Debian or Ubuntu: sudo apt-get install {package}");
}
