using Plm.Change.V1;

namespace Plm.Change.Model;

/// <summary>The kinds of warning that a release can have. Policies and scripts name them, so none is renamed.</summary>
internal static class WarningNames
{
    public const string ReachesNoUnit = "reaches-no-unit";
    public const string ChangesBuiltUnits = "changes-built-units";
    public const string UndoesChange = "undoes-change";
    public const string SkipsLaterUnits = "skips-later-units";
    public const string BringsChangeForward = "brings-change-forward";
    public const string PreviewIncomplete = "preview-incomplete";
    public const string UnresolvedLine = "unresolved-line";
    public const string EndItemLacksPart = "end-item-lacks-part";
    public const string UnreleasedPart = "unreleased-part";
    public const string ObsoletePart = "obsolete-part";
    public const string UnusableSubstitute = "unusable-substitute";
    public const string UnreleasedDrawing = "unreleased-drawing";
    public const string OutdatedDrawing = "outdated-drawing";
    public const string ChangesReferences = "changes-references";
    public const string EndsVariance = "ends-variance";
    public const string KeptByLaterRevision = "kept-by-later-revision";
    public const string ViewLags = "view-lags";
    public const string StillUsed = "still-used";
    public const string FallsBack = "falls-back";
    public const string Reserved = "reserved";

    /// <summary>The gravest first, which is the order in which they are shown.</summary>
    public static readonly string[] All =
    [
        ReachesNoUnit, ChangesBuiltUnits, UndoesChange, SkipsLaterUnits, BringsChangeForward, PreviewIncomplete,
        UnresolvedLine, EndItemLacksPart, UnreleasedPart, ObsoletePart, UnusableSubstitute, UnreleasedDrawing,
        OutdatedDrawing, ChangesReferences, EndsVariance, KeptByLaterRevision, ViewLags, StillUsed, FallsBack, Reserved,
    ];

    /// <summary>The versions are all that the text tells of, and the first is the one that it is about.</summary>
    public static ReleaseWarning Warning(string name, string text, params IEnumerable<ObjectVersion> versions) =>
        new() { Name = name, Text = text, VersionIds = { versions.Select(version => version.Id) } };

    /// <summary>The same warning, which also names some objects.</summary>
    public static ReleaseWarning Naming(this ReleaseWarning warning, params IEnumerable<long> masterIds) =>
        new(warning) { MasterIds = { masterIds.Where(id => id != 0) } };

    public static IEnumerable<ReleaseWarning> InOrder(IEnumerable<ReleaseWarning> warnings) =>
        warnings.DistinctBy(warning => warning.Text).OrderBy(warning => Array.IndexOf(All, warning.Name));
}
