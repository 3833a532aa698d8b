using System.Security.Cryptography;
using System.Text;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Model;

internal static class PreviewDigest
{
    /// <summary>
    /// Of what a signer vouches for: the redline, and the change in each unit. The ranges that earlier revisions are
    /// left with follow from that, and warnings and baselines may move without changing what is built.
    /// </summary>
    /// <param name="preview">The whole preview.</param>
    /// <param name="viewKeys">The key of each view, which a renaming leaves as it is.</param>
    public static string Of(PreviewReleaseResponse preview, IReadOnlyDictionary<string, string> viewKeys)
    {
        var inUnits =
            from effect in preview.EndItems
            let view = viewKeys.GetValueOrDefault(effect.View, effect.View)
            from difference in effect.Differences
            select $"{effect.EndItemId} {view} {effect.Units?.Kind} {effect.Units?.Ranges} "
                + $"{effect.Dates?.Ranges} {difference.WithoutIds()}";
        return Hash(preview.Differences.Select(difference => $"{difference.WithoutIds()}").Concat(inUnits));
    }

    /// <summary>Of all that a preview is worked out from. While this stays the same, so does the preview.</summary>
    public static string OfBasis(ReleasePlan plan, Reach reach, DateOnly today)
    {
        var versions = plan.AllRevisions.Concat(reach.Revisions).Select(version => version.Etag).Distinct();
        var changes = plan.Changes.Select(one => $"{one.VersionId} {one.Lifecycle?.State} {one.Effectivities}");
        return Hash(versions.Concat(changes).Append($"{today:O}"));
    }

    public static Difference WithoutIds(this Difference difference) => new()
    {
        Kind = difference.Kind,
        Parent = difference.Parent,
        Number = difference.Number,
        Before = difference.Before,
        After = difference.After,
        DependsOn = { difference.DependsOn },
    };

    /// <summary>Line by line, since the whole text of a large release would take much of the heap.</summary>
    private static string Hash(IEnumerable<string> lines)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var separator = "";
        foreach (var line in lines.Order(StringComparer.Ordinal))
        {
            hash.AppendData(Encoding.UTF8.GetBytes(separator + line));
            separator = "\n";
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
