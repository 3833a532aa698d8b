using Plm.Change.V1;
using Plm.Cli.Objects;
using Plm.Cli.Structures;

namespace Plm.Cli.Changes;

/// <summary>Prints a release's preview, which is the same on every route.</summary>
internal static class PreviewText
{
    public const string Hidden = "Warning: it also touches what you may not read.";

    /// <summary>The problems and the warnings, which come before all else.</summary>
    public static List<string> Cautions(PreviewReleaseResponse preview) =>
    [
        .. preview.Problems.Select(blocker => $"Blocks the release: {blocker}"),
        .. preview.Warnings.Select(warning => $"Warning: {warning}"),
        .. preview.BaselineEffects.Where(one => one.Skipped.Length > 0)
            .Select(one => $"Warning: {one.Baseline} is left alone: {one.Skipped}."),
        .. preview.ObjectEffects.Where(one => one.Skipped.Length > 0)
            .Select(one => $"Warning: {one.Impacted} is left alone: {one.Skipped}."),
        .. preview.Restricted ? [Hidden] : Array.Empty<string>(),
    ];

    public static void Print(Terminal output, PreviewReleaseResponse preview)
    {
        List<string> first = [.. preview.Released ? ["This is what the release did."] : Array.Empty<string>()];
        first.AddRange(Cautions(preview));
        first.ForEach(output.Line);
        if (first.Count > 0)
        {
            output.Line();
        }

        output.Table(
            "NUMBER,REVISION,NEW STATE,NEW EFFECTIVITY",
            preview.Effects.Select(
                one => new object[] { one.Number, one.Revision, one.State, ObjectCommands.Ranges(one.Effectivities) }));
        output.Line();
        DifferenceTable.Write(output, preview.Differences);
        foreach (var effect in preview.EndItems)
        {
            output.Line();
            output.Line($"In {effect.InWords()}:");
            DifferenceTable.Write(output, effect.Differences);
        }

        output.Line();
        output.Table(
            "BASELINE,INTENT,NUMBER,BEFORE,AFTER",
            preview.BaselineEffects.Where(one => one.Skipped.Length == 0)
                .Select(one => new object[] { one.Baseline, Words.Of(one.Intent), one.Number, one.Before, one.After }));
        output.Table(
            "APPLIED TO,INTENT,NUMBER,REVISION,BY",
            preview.ObjectEffects.Where(one => one.Skipped.Length == 0).Select(
                one => new object[] { one.Impacted, Words.Of(one.Intent), one.Number, one.Revision, one.Delegate }));
        output.Facts(("Digest", preview.Digest));
    }
}
