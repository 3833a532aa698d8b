namespace Plm.Common.V1;

/// <summary>The kinds of warning that a release can have. Policies and scripts name them, so none is renamed.</summary>
public static class WarningNames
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
}
