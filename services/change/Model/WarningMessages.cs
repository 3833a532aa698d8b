using Plm.Change.V1;

namespace Plm.Change.Model;

/// <summary>Makes and orders the warnings of a release.</summary>
internal static class WarningMessages
{
    /// <summary>The versions are all that the text tells of, and the first is the one that it is about.</summary>
    public static ReleaseWarning Warning(string name, string text, params IEnumerable<ObjectVersion> versions) =>
        new() { Name = name, Text = text, VersionIds = { versions.Select(version => version.Id) } };

    /// <summary>The same warning, which also names some objects.</summary>
    public static ReleaseWarning Naming(this ReleaseWarning warning, params IEnumerable<long> masterIds) =>
        new(warning) { MasterIds = { masterIds.Where(id => id != 0) } };

    public static IEnumerable<ReleaseWarning> InOrder(IEnumerable<ReleaseWarning> warnings) =>
        warnings.DistinctBy(warning => warning.Text)
            .OrderBy(warning => Array.IndexOf(WarningNames.All, warning.Name));
}
