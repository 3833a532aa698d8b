using Plm.Change.V1;

namespace Plm.Change.Model;

/// <summary>A result, and what it is meant to do to one baseline.</summary>
internal sealed record ResultIntent(ObjectVersion Version, Intent Intent);

/// <summary>One member of a baseline that an intent adds, replaces or removes.</summary>
internal sealed record MemberChange(ResultIntent Source, ObjectVersion? Before, ObjectVersion? After);

/// <summary>What intents do to a baseline's members.</summary>
internal static class Intents
{
    public static IReadOnlyList<Intent> DefaultOrder { get; } =
    [
        Intent.None, Intent.Remove, Intent.Replace, Intent.Add, Intent.AddOrReplaceLatest,
    ];

    public static Intent Require(Intent given) =>
        Enum.IsDefined(given) ? given : throw Refuse.Field("the intent", "one that exists", $"{given}");

    /// <summary>What each result is meant to do to one baseline or object. Its own intent comes first.</summary>
    /// <param name="results">Those of the release that bear on it.</param>
    /// <param name="release">The release.</param>
    /// <param name="usual">The intent of a result that is released, and has none of its own.</param>
    /// <param name="mayHold">Whether the baseline or object may hold that very revision.</param>
    public static IEnumerable<ResultIntent> Of(
        List<ObjectVersion> results, ReleasePlan release, Intent usual, Func<ObjectVersion, bool> mayHold)
    {
        var renewedMasters = results.Where(release.Releases).Select(result => result.MasterId).ToHashSet();

        Intent IntentOf(ObjectVersion result)
        {
            var own = release.DetailsOf(result).Intent;
            if (own != Intent.Unspecified)
            {
                return own;
            }

            if (release.Releases(result) || usual == Intent.None)
            {
                return usual;
            }

            // Withdrawing a revision must not take another out of the baseline, nor the place that its successor fills.
            var leaves = mayHold(result) && !renewedMasters.Contains(result.MasterId);
            return leaves ? Intent.Remove : Intent.None;
        }

        return results.Select(result => new ResultIntent(result, IntentOf(result)));
    }

    /// <summary>
    /// Applies them in order to the members, by master id. An intent that the order lacks is not applied.
    /// </summary>
    public static List<MemberChange> Apply(
        Dictionary<long, ObjectVersion> members, IReadOnlyCollection<ResultIntent> intents, IEnumerable<Intent> order)
    {
        var changes = new List<MemberChange>();
        foreach (var source in order.SelectMany(intent => intents.Where(one => one.Intent == intent)))
        {
            var masterId = source.Version.MasterId;
            var before = members.GetValueOrDefault(masterId);
            var after = MemberAfter(source, before);
            if (after?.IterationId == before?.IterationId)
            {
                continue;
            }

            changes.Add(new(source, before, after));
            if (after is null)
            {
                members.Remove(masterId);
            }
            else
            {
                members[masterId] = after;
            }
        }

        return changes;
    }

    private static ObjectVersion? MemberAfter(ResultIntent source, ObjectVersion? member) => source.Intent switch
    {
        Intent.Remove => null,
        Intent.Replace when member is not null => source.Version,
        Intent.Add when member is null => source.Version,
        Intent.AddOrReplaceLatest when member is null || Supersedes(source.Version, member) => source.Version,
        _ => member,
    };

    private static bool Supersedes(ObjectVersion version, ObjectVersion member)
    {
        var inSameSeries = version.View == member.View && (version.OneOffOf == 0) == (member.OneOffOf == 0);
        return inSameSeries && (version.Id == member.Id || PlaceOf(version).CompareTo(PlaceOf(member)) > 0);
    }

    /// <summary>One-offs go by what they branch from, whose ids rise, and then count down from -1.</summary>
    /// <remarks>A draft beside the series enters it at its release, after all that is released.</remarks>
    private static (long Origin, int Order) PlaceOf(ObjectVersion version) => version switch
    {
        { SetAside: true } => (version.OneOffOf, 0),
        _ when version.IsBesideSeries() => (0, int.MaxValue),
        _ => (version.OneOffOf, Math.Abs(version.RevisionOrder)),
    };
}
