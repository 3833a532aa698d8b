using Plm.Versioning.Model;

namespace Plm.Tests.Versioning;

/// <summary>Revisions with ranges, from texts that <see cref="VersionPickerTests"/> explains.</summary>
internal static class GivenRanges
{
    public static List<VersionSummary> Revisions(string text) => [.. text.Split("; ").Select(Revision)];

    /// <summary>"none" is a stamp from which later revisions have taken every unit.</summary>
    public static RangeStamp Stamp(string text)
    {
        var (prefix, ranges) = text.Split(':') is [var first, var second] ? (first, second) : ("", text);
        RangeScope scope = prefix switch
        {
            "lot" => new(UnitKind.Lot, Given.IdOf("T")),
            "date" => new(UnitKind.Date, EndItem: null),
            "T-date" => new(UnitKind.Date, Given.IdOf("T")),
            "Z" or "R" => new(UnitKind.Serial, Given.IdOf(prefix)),
            _ => new(UnitKind.Serial, Given.IdOf("T")),
        };
        var keys = ranges.Split(',').Except(["none"])
            .Select(range => range.Split('-'))
            .Select(ends => new KeyInterval(ends[0].PadLeft(4, '0'), ends[1] == "" ? null : ends[1].PadLeft(4, '0')));
        return new(scope, ranges, [.. keys], prefix == "other-format" ? "letters" : "digits");
    }

    private static VersionSummary Revision(string text, int index)
    {
        var words = text.Split(' ');
        var plain = Given.Revision("X", words[0]) with
        {
            Id = new(index + 1),
            RevisionOrder = words[0].Contains('-') ? -(index + 1) : index + 1,
            Lifecycle = new(new("released"), "phase") { IsEffective = true },
            OneOffOf = words[0].Contains('-') ? new VersionId(1) : null,
            UpstreamId = words[0].Contains('.') ? new VersionId(1) : null,
        };
        return words.Skip(1).Aggregate(plain, (version, word) => word switch
        {
            "in-work" => version with { Lifecycle = new(new(word), "phase") },
            "obsolete" => version with { Lifecycle = version.Lifecycle with { State = new(word) } },
            ['t', '=', var time] => version with
            {
                Lifecycle = version.Lifecycle with { ReleaseTime = DateTimeOffset.UnixEpoch.AddDays(time) },
            },
            "@none" => version with { View = null },
            ['@', .. var view] => version with { View = new(view) },
            _ => version with { Ranges = [.. version.Ranges, Stamp(word)] },
        });
    }
}
