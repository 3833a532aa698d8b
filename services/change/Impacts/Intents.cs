using Plm.Change.V1;

namespace Plm.Change.Impacts;

/// <summary>A result, and what it is meant to do to one baseline.</summary>
internal sealed record Impacting(ObjectVersion Version, Intent Intent);

/// <summary>What intents do to a baseline's members.</summary>
internal static class Intents
{
    public static IReadOnlyList<Intent> DefaultOrder { get; } =
    [
        Intent.None, Intent.Remove, Intent.Replace, Intent.Add, Intent.AddOrReplaceLatest,
    ];

    /// <summary>
    /// Applies them in order to the members, by master id. An intent that the order lacks is not applied.
    /// </summary>
    public static List<(Impacting Source, ObjectVersion? Before, ObjectVersion? After)> Apply(
        Dictionary<long, ObjectVersion> members, IReadOnlyCollection<Impacting> impacting, IEnumerable<Intent> order)
    {
        var steps = new List<(Impacting, ObjectVersion?, ObjectVersion?)>();
        foreach (var one in order.SelectMany(intent => impacting.Where(one => one.Intent == intent)))
        {
            var (version, member) = (one.Version, members.GetValueOrDefault(one.Version.MasterId));
            var next = one.Intent switch
            {
                Intent.Remove => null,
                Intent.Replace when member is not null => version,
                Intent.Add when member is null => version,
                Intent.AddOrReplaceLatest when member is null || Supersedes(version, member) => version,
                _ => member,
            };
            if (next?.IterationId != member?.IterationId)
            {
                steps.Add((one, member, next));
                members.Remove(version.MasterId);
                if (next is not null)
                {
                    members.Add(version.MasterId, next);
                }
            }
        }

        return steps;
    }

    private static bool Supersedes(ObjectVersion version, ObjectVersion member) =>
        version.View == member.View && (version.OneOffOf == 0) == (member.OneOffOf == 0)
        && (version.Id == member.Id || PlaceOf(version).CompareTo(PlaceOf(member)) > 0);

    /// <summary>One-offs go by what they branch from, whose ids rise, and then count down from -1.</summary>
    private static (long Origin, int Order) PlaceOf(ObjectVersion version) =>
        (version.OneOffOf, Math.Abs(version.RevisionOrder));
}
