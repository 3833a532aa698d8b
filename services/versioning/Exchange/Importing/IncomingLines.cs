using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Notation;

namespace Plm.Versioning.Exchange.Importing;

/// <summary>Turns a file's lines into those that are to be stored.</summary>
internal static class IncomingLines
{
    // The fields that a file states or leaves alone as a whole. The others are weighed in Merge.
    private static readonly (StatedFields Stated, LineField Field)[] Optional =
    [
        (StatedFields.FindNumber, LineFields.FindNumber),
        (StatedFields.Designators, LineFields.Designators),
        (StatedFields.Substitutes, LineFields.Substitutes),
    ];

    /// <summary>A part that the file shows as a leaf is left out, and so keeps its lines.</summary>
    /// <param name="file">The file.</param>
    /// <param name="versions">A version of each of its parts, by the key of its number.</param>
    /// <param name="findings">Gets the warnings about designators.</param>
    public static Dictionary<MasterId, List<Line>> ByAssembly(
        IncomingStructure file, Dictionary<string, VersionSummary> versions, Findings findings)
    {
        var listed = new Dictionary<MasterId, List<Line>>();
        foreach (var (key, assembly) in file.Parts.Where(part => part.Value.IsAssembly))
        {
            var lines = assembly.Lines.Select(line => NewLine(line, versions)).ToList();
            foreach (var warning in DesignatorList.Warnings(assembly.Lines.Select(line => line.Child).Zip(lines)))
            {
                findings.Warn($"In {assembly.Number}, {warning}");
            }

            listed.Add(versions[key].MasterId, lines);
        }

        return listed;
    }

    /// <summary>Pairs an assembly's stored lines with what they are to become, in the order of the file.</summary>
    public static List<LinePair> Reconcile(
        Line[] stored, List<Line> listed, IncomingPart assembly, IncomingStructure file, Findings findings)
    {
        var pairs = LinePairs.Match(stored, listed);
        foreach (var (index, incoming) in assembly.Lines.Index())
        {
            if (pairs[index] is not ({ } old, { } line))
            {
                continue;
            }

            var merged = Merge(old, line, incoming, file);
            pairs[index] = new(old, merged);
            if (merged.NotFitted && !line.NotFitted)
            {
                findings.Warn(
                    $"line {incoming.Origin.Line}: {incoming.Child} stays not fitted, since no column says otherwise. "
                    + "To fit it, edit the line.");
            }
        }

        return pairs;
    }

    private static Line NewLine(IncomingLine line, Dictionary<string, VersionSummary> versions) =>
        new(versions[line.ChildKey].MasterId)
        {
            Quantity = line.Quantity,
            Unit = line.Unit,
            FindNumber = line.FindNumber,
            Designators = line.Designators,
            Attributes = line.Attributes,
            NotFitted = line.NotFitted,
            Substitutes = MasterSet.Of(line.SubstituteKeys.Select(key => versions[key].MasterId)),
        };

    /// <summary>The stored line with what the file states. So a field that no file has is never lost.</summary>
    private static Line Merge(Line stored, Line listed, IncomingLine incoming, IncomingStructure file)
    {
        var merged = stored with
        {
            Quantity = listed.Quantity,
            Unit = incoming.States(StatedFields.Unit) ? listed.Unit : stored.Unit,
            NotFitted = listed.NotFitted || (stored.NotFitted && !SaysIfFitted(file, incoming, stored)),
            Attributes = MergeAttributes(stored.Attributes, listed.Attributes, file),
        };
        return Optional.Where(one => incoming.States(one.Stated))
            .Aggregate(merged, (line, one) => one.Field.Copy(line, listed));
    }

    private static AttributeSet MergeAttributes(AttributeSet stored, AttributeSet listed, IncomingStructure file)
    {
        if (stored == listed)
        {
            return stored;
        }

        var unstated = stored.ToDictionary().Where(attribute => !file.AttributeNames.Contains(attribute.Key));
        return AttributeSet.Of(unstated.Concat(listed.ToDictionary()));
    }

    /// <summary>Whether the file states it, or the attribute in which the line was marked before.</summary>
    private static bool SaysIfFitted(IncomingStructure file, IncomingLine incoming, Line stored) =>
        incoming.States(StatedFields.Fitting)
        || stored.Attributes.ToDictionary()
            .Any(one => file.AttributeNames.Contains(one.Key) && FittingMarks.IsMark(one.Value));
}
