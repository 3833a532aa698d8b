using System.Reflection;
using System.Security.Cryptography;
using Plm.Common.V1;

namespace Plm.Recorder;

/// <summary>
/// The migrations as they are embedded. A database remembers each by this name, so a move is as bad as an edit.
/// </summary>
public static class MigrationSurvey
{
    public static IEnumerable<Fact> Take() =>
        from project in ApiCatalog.Services.Append("platform")
        let assembly = Assembly.Load($"Plm.{char.ToUpperInvariant(project[0])}{project[1..]}")
        from name in assembly.GetManifestResourceNames()
        where name.EndsWith(".sql", StringComparison.Ordinal)
        select new Fact(name, $"has the SHA-256 {HashOf(assembly, name)}");

    private static string HashOf(Assembly assembly, string resource)
    {
        using var script = assembly.GetManifestResourceStream(resource)!;
        return Convert.ToHexStringLower(SHA256.HashData(script));
    }
}
