using Plm.Client;
using Plm.Platform.Text;

namespace Plm.Gateway.Web.Administration;

/// <summary>Reads the items of the configuration, and writes the small files by which a form changes one.</summary>
internal static class ConfigurationItems
{
    public static async Task<YamlValue> ReadAsync(PlmClient api) =>
        new YamlFile("the configuration", (await api.Configuration.ExportConfigurationAsync(new())).Yaml).Root;

    public static string FileOf(string section, object item) =>
        YamlFile.Write(new Dictionary<string, object[]> { [section] = [item] });

    /// <summary>A template's text as the only item of its section.</summary>
    public static string FileOfText(string section, string text) =>
        $"{section}:\n  - {text.ReplaceLineEndings("\n    ").TrimEnd()}\n";

    public static Dictionary<string, List<string>> RolesOf(YamlValue team) =>
        team["roles"].Pairs().ToDictionary(role => role.Key.Text(), role => role.Value.Texts());
}
