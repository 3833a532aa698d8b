using Plm.Change.V1;

namespace Plm.Change.Model;

/// <summary>How the objects of a type, perhaps in one container, must be changed. It is stored as JSON.</summary>
/// <param name="Type">Its subtypes count too.</param>
/// <param name="Container">Its key, or empty for all.</param>
/// <param name="Track">The track of every change to them. Empty leaves it to the author.</param>
/// <param name="RequiresNotice">Only a notice changes what units get of them, once one revision is released.</param>
/// <param name="Refuses">The names of the warnings that refuse a release.</param>
internal sealed record ChangePolicy(string Type, string Container, string Track, bool RequiresNotice, string[] Refuses)
{
    public const string Fast = "fast";
    public const string Full = "full";

    public string Scope() => Container.Length > 0 ? $"{Type} in {Container}" : Type;

    public override string ToString()
    {
        string?[] demands =
        [
            Track.Length > 0 ? $"track {Track}" : null,
            RequiresNotice ? "requires a notice" : null,
            Refuses.Length > 0 ? $"refuses {string.Join(", ", Refuses)}" : null,
        ];
        return string.Join("; ", demands.OfType<string>().DefaultIfEmpty("demands nothing"));
    }
}

/// <summary>One policy counts for each object: its container's first, and among those the nearest type's.</summary>
internal static class ChangePolicies
{
    public static ChangePolicy? For(this IEnumerable<ChangePolicy> policies, ObjectVersion version) => policies
        .Where(policy => version.TypePath.Contains(policy.Type))
        .Where(policy => policy.Container.Length == 0 || NameKey.Same(policy.Container, version.ContainerKey()))
        .MaxBy(policy => (policy.Container.Length > 0, version.TypePath.IndexOf(policy.Type)));

    /// <summary>The track of a change to some objects, if it is fixed. Where they disagree, full wins.</summary>
    public static string? TrackOf(this IReadOnlyList<ChangePolicy> policies, IEnumerable<ObjectVersion> versions)
    {
        var tracks = versions.Select(version => policies.For(version)?.Track).ToHashSet();
        return Array.Find([ChangePolicy.Full, ChangePolicy.Fast], tracks.Contains);
    }

    /// <summary>Which end items a later release changes is known only once its warnings are worked out.</summary>
    public static bool RefuseAnyWarning(this IReadOnlyList<ChangePolicy> policies, ReleasePlan plan) =>
        plan.Results.Exists(result => policies.For(result)?.Refuses.Length > 0)
        || (policies.Any(policy => policy.Refuses.Length > 0) && !plan.IsFirstRelease);

    /// <summary>Why a warning about a version, in the units of some end items, refuses. Null if it does not.</summary>
    public static string? WhyItRefuses(
        this IReadOnlyList<ChangePolicy> policies, string warning, ObjectVersion subject,
        IEnumerable<ObjectVersion> endItems)
    {
        bool Refuses(ObjectVersion version) => policies.For(version)?.Refuses.Contains(warning) == true;

        if (Refuses(subject))
        {
            return $"has the warning {warning}, which the change policy refuses";
        }

        return endItems.Any(Refuses)
            ? $"has the warning {warning}, which the change policy of an end item refuses"
            : null;
    }

    /// <summary>
    /// The result for which a policy refuses a warning, if any. A warning that is about none of them in particular, as
    /// that the preview is incomplete, counts against all.
    /// </summary>
    public static Blocker? RefusalOf(
        this IReadOnlyList<ChangePolicy> policies, ReleaseWarning warning, ChangedEndItems endItems)
    {
        var refusals =
            from result in endItems.SubjectsOf(warning)
            let cause = policies.WhyItRefuses(warning.Name, result, endItems.Of(warning, result))
            where cause is not null
            select new Blocker(result, cause) { Warning = warning.Text };
        return refusals.FirstOrDefault();
    }

    /// <summary>What the policies have against a release that is no notice's.</summary>
    public static IEnumerable<Blocker> NoticesLacking(
        this IReadOnlyList<ChangePolicy> policies, ReleasePlan plan, ChangedEndItems endItems)
    {
        if (plan.Notice is not null || policies.Count == 0)
        {
            return [];
        }

        bool HasOtherRelease(ObjectVersion result) => plan.Revisions[result.MasterId].Any(other =>
            other.Id != result.Id && (other.Lifecycle.Sealed || (plan.Releases(other) && other.Id < result.Id)));

        var newRanges = plan.RangeChanges.ToLookup(change => change.VersionId, change => change.Effectivities);
        return
            from result in plan.Results
            let after = new StampChange
            {
                Lifecycle = plan.StampAfter(result),
                Effectivities = { newRanges[result.Id].SelectMany(stamps => stamps) },
            }
            let cause = policies.WhyItNeedsNotice(result, after, HasOtherRelease(result), endItems.NamedBy(result))
            where cause is not null
            select new Blocker(result, cause);
    }

    /// <summary>Why only a notice may give a version these stamps, or null if any route may.</summary>
    /// <param name="policies">All of them.</param>
    /// <param name="version">The version as it is.</param>
    /// <param name="change">Its new stamps.</param>
    /// <param name="hasOtherRelease">Another version of its object has been released, or is released with it.</param>
    /// <param name="endItems">Those that its ranges name, whose policies count beside its own.</param>
    public static string? WhyItNeedsNotice(
        this IReadOnlyList<ChangePolicy> policies, ObjectVersion version, StampChange change, bool hasOtherRelease,
        params IEnumerable<ObjectVersion> endItems)
    {
        bool RequiresNotice(ObjectVersion one) => policies.For(one) is { RequiresNotice: true };

        if (!RequiresNotice(version) && !endItems.Any(RequiresNotice))
        {
            return null;
        }

        var before = version.Lifecycle;
        var after = change.Lifecycle ?? before;
        var what = (before, after) switch
        {
            ({ Released: false, Sealed: true }, { Released: true }) => "would be released again",
            ({ Released: false }, { Released: true }) when hasOtherRelease => "is a later revision",
            ({ Released: true }, { Released: false }) => "would be withdrawn",
            ({ Effective: true }, { Effective: false }) => "would be withdrawn",
            ({ Effective: true }, _) when change.Effectivities.Count > 0 => "would get other ranges",
            _ => null,
        };
        var policy = RequiresNotice(version) ? "the change policy" : "the change policy of an end item";
        return what is null ? null : $"{what}, and {policy} requires a change notice for that";
    }
}
