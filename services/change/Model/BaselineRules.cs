using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Model;

/// <summary>What a release does to the baselines that its notice names.</summary>
internal static class BaselineRules
{
    /// <summary>Why the notice cannot edit the baseline, or null if it can.</summary>
    public static string? ObstacleTo(BaselineFacts baseline, ObjectVersion notice, Settings settings)
    {
        if (baseline.Locked)
        {
            return "it is locked";
        }

        return settings.RuleFor(baseline).Types.Admit(notice) ? null : $"its kind takes no {notice.Type}";
    }

    /// <summary>
    /// A result's own intent comes before the notice's for the baseline, and that before the default.
    /// </summary>
    public static IEnumerable<BaselineIntent> IntentsFor(
        BaselineFacts baseline, Impact impact, ReleasePlan release, Settings settings)
    {
        var results = release.Results.FindAll(one => release.Moves(one) && FitsLot(baseline, release.DetailsOf(one)));
        var memberIds = baseline.Members.Select(member => member.Id).ToHashSet();
        var usual = impact.Intent != Intent.Unspecified ? impact.Intent : settings.RuleFor(baseline).DefaultIntent;
        return Intents.Of(results, release, usual, mayHold: result => memberIds.Contains(result.Id))
            .Select(result => new BaselineIntent(baseline, result));
    }

    /// <summary>One edit for each baseline, and one effect for each member that changes.</summary>
    public static BaselinePlan Plan(IEnumerable<BaselineIntent> intents, Settings settings)
    {
        var plan = new BaselinePlan([], []);
        foreach (var alike in intents.GroupBy(one => one.Baseline, one => one.Result))
        {
            var baseline = alike.Key;
            var members = baseline.Members.ToDictionary(member => member.MasterId);
            var changes = Intents.Apply(members, [.. alike], settings.RuleFor(baseline).Order);
            var touched = changes.Select(change => change.Source.Version.MasterId).Distinct().ToList();
            plan.Edits.Add(new()
            {
                Name = baseline.Object.Number,
                Etag = baseline.Etag,
                MasterIds = { touched },
                PutVersionIds = { touched.Where(members.ContainsKey).Select(id => members[id].Id) },
            });
            plan.Effects.AddRange(changes.Select(change => EffectOf(baseline, change)));
        }

        return plan;
    }

    /// <summary>
    /// A lot's baseline takes only what is planned for that lot, or for no lot of its end item in particular.
    /// </summary>
    private static bool FitsLot(BaselineFacts baseline, LinkDetails details)
    {
        if (baseline.Lot is not { } lot)
        {
            return true;
        }

        var planned = details.Planned.FirstOrDefault(lot.SharesScopeWith);
        return planned is null || planned.Includes(lot.Keys[0].Start);
    }

    private static BaselineEffect EffectOf(BaselineFacts baseline, MemberChange change) => new()
    {
        Baseline = baseline.Object.Number,
        Number = change.Source.Version.Number,
        VersionId = change.Source.Version.Id,
        Intent = change.Source.Intent,
        Before = change.Before?.IterationLabel ?? "",
        After = change.After?.IterationLabel ?? "",
    };
}
