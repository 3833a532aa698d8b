using Plm.Change.Configuration;
using Plm.Change.Items;
using Plm.Change.Releases;
using Plm.Change.V1;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Change.Impacts;

/// <summary>The baseline edits of a release: to commit, and to show.</summary>
internal sealed record ImpactPlan
{
    public List<BaselineEdit> Edits { get; } = [];

    public List<BaselineEffect> Effects { get; } = [];
}

internal sealed class ImpactPlanner(
    Database database, ItemReader items, ImpactDelegates delegates, AccessGate gate)
{
    public async Task<ObjectVersion> SetAsync(Session session, SetBaselineImpactRequest request)
    {
        var call = session.Call;
        var (notice, _) = await items.LockOpenAsync(session, request.Change, "change the impacts of", ItemKind.Notice);
        if (!await ImpactStore.RemoveAsync(session, notice.Id, request.Baseline) && request.Remove)
        {
            throw Refuse.NotFound($"impact of {notice.Number} on", request.Baseline);
        }

        if (!request.Remove)
        {
            var baseline = await items.BaselinesAsync(call, [request.Baseline], []) is [var found]
                && (await gate.AllowsAsync(call, Permissions.Read, [found.Object]))[0]
                ? found
                : throw Refuse.NotFound("baseline", request.Baseline);
            if (ObstacleTo(baseline, notice, await Settings.LoadAsync(session)) is { } obstacle)
            {
                throw new RefusalException(
                    ErrorReason.WrongState, $"{notice.Number} cannot edit {baseline.Object.Number}: {obstacle}.");
            }

            await gate.RequireAsync(call, Permissions.Modify, [baseline.Object]);
            await ImpactStore.AddAsync(
                session, notice.Id,
                new(
                    baseline.Object.Number,
                    Enum.IsDefined(request.Intent)
                        ? request.Intent
                        : throw Refuse.Field("the intent", "one that exists", $"{request.Intent}"),
                    call.User));
        }

        await session.LogAsync(
            request.Remove ? "impact-removed" : "impact-set", [notice.ToSubject()],
            new Dictionary<string, string> { ["baseline"] = request.Baseline.Trim() });
        return notice;
    }

    /// <summary>A delegate's veto is added to the release's refusals.</summary>
    public async Task<ImpactPlan> PlanAsync(Session session, ReleasePlan release, bool dryRun)
    {
        var (call, plan, settings) = (session.Call, new ImpactPlan(), await Settings.LoadAsync(session));
        var targets = await TargetsAsync(session, release, settings, plan);
        var wanted = targets.SelectMany(
            target => ImpactingOf(release, target.Impact, target.Baseline, settings),
            (target, one) => (target.Baseline, One: one)).ToList();
        try
        {
            wanted = await delegates.StartAsync(call, settings, release.Notice, wanted, dryRun);
            foreach (var alike in wanted.GroupBy(one => one.Baseline, one => one.One))
            {
                Apply(plan, alike.Key, [.. alike], settings.RuleFor(alike.Key).Order);
            }

            await delegates.TellAsync(call, settings, release.Notice, "before-commit", plan.Effects, dryRun);
        }
        catch (RefusalException veto) when (veto.Reason == ErrorReason.Vetoed)
        {
            release.Refusals.Add(new(release.Notice, $"is stopped. {veto.Message.TrimEnd('.')}"));
        }

        return plan;
    }

    public async Task AnnounceAsync(Call call, ObjectVersion notice)
    {
        var (settings, edits) = await database.ReadAsync(
            call,
            async session => (await Settings.LoadAsync(session), await ImpactStore.EditsAsync(session, notice.Id)));
        try
        {
            await delegates.TellAsync(call, settings, notice, "after-commit", edits, dryRun: false);
        }
        catch (RefusalException refusal)
        {
            throw new RefusalException(
                ErrorReason.Unavailable,
                $"{notice.Number} is released, but a delegate has not been told. {refusal.Message}");
        }
    }

    private static string? ObstacleTo(BaselineFacts baseline, ObjectVersion notice, Settings settings) =>
        baseline.Locked ? "it is locked"
        : !settings.RuleFor(baseline).Types.Admit(notice) ? $"its kind takes no {notice.Type}"
        : null;

    private static IEnumerable<Impacting> ImpactingOf(
        ReleasePlan release, Impact impact, BaselineFacts baseline, Settings settings)
    {
        // A lot's baseline takes only what is planned for that lot, or for no lot of its end item in particular.
        bool Fits(ObjectVersion result) =>
            baseline.Lot is not { } lot
                || release.DetailsOf(result).Planned.FirstOrDefault(lot.SharesScopeWith)
                    ?.Includes(lot.Keys[0].Start) != false;

        var fitting = release.Results.FindAll(result => release.NextStamps.ContainsKey(result.Id) && Fits(result));
        var renewed = fitting.Where(release.Releases).Select(result => result.MasterId).ToHashSet();
        var held = baseline.Members.Select(member => member.Id).ToHashSet();
        var usual = impact.Intent != Intent.Unspecified ? impact.Intent : settings.RuleFor(baseline).DefaultIntent;

        // Withdrawing one revision must not take another out of the baseline, nor the place that its successor fills.
        return fitting.Select(result => new Impacting(result, release.DetailsOf(result).Intent switch
        {
            not Intent.Unspecified and var own => own,
            _ when release.Releases(result) || usual == Intent.None => usual,
            _ => held.Contains(result.Id) && !renewed.Contains(result.MasterId) ? Intent.Remove : Intent.None,
        }));
    }

    private static void Apply(
        ImpactPlan plan, BaselineFacts baseline, List<Impacting> impacting, IEnumerable<Intent> order)
    {
        static string LabelOf(ObjectVersion? member) => member is null ? "" : member.IterationLabel;

        var members = baseline.Members.ToDictionary(member => member.MasterId);
        var steps = Intents.Apply(members, impacting, order);
        var touched = steps.Select(step => step.Source.Version.MasterId).Distinct().ToList();
        plan.Edits.Add(new()
        {
            Name = baseline.Object.Number,
            Etag = baseline.Etag,
            MasterIds = { touched },
            PutVersionIds = { touched.Where(members.ContainsKey).Select(id => members[id].Id) },
        });
        plan.Effects.AddRange(
            steps.Select(
                step => new BaselineEffect
                {
                    Baseline = baseline.Object.Number,
                    Number = step.Source.Version.Number,
                    VersionId = step.Source.Version.Id,
                    Intent = step.Source.Intent,
                    Before = LabelOf(step.Before),
                    After = LabelOf(step.After),
                }));
    }

    /// <summary>The baselines that pass the filters. Each other one is noted with its reason.</summary>
    private async Task<List<(Impact Impact, BaselineFacts Baseline)>> TargetsAsync(
        Session session, ReleasePlan release, Settings settings, ImpactPlan plan)
    {
        var impacts = await ImpactStore.OfAsync(session, release.Notice.Id);
        var targets = new List<(Impact, BaselineFacts)>();
        var found = await items.BaselinesAsync(
            session.Call, impacts.ConvertAll(impact => impact.Baseline),
                release.Results.Select(result => result.MasterId));
        foreach (var (impact, baseline) in impacts.Join(
            found, impact => impact.Baseline, one => one.Object.Number, (impact, one) => (impact, one)))
        {
            var obstacle = ObstacleTo(baseline, release.Notice, settings);
            var adder = session.Call.Elevated() with { User = impact.AddedBy };
            if (obstacle is null && !(await gate.AllowsUserAsync(adder, Permissions.Modify, [baseline.Object]))[0])
            {
                obstacle = $"{impact.AddedBy} may no longer modify it";
            }
            if (obstacle is null)
            {
                targets.Add((impact, baseline));
            }
            else
            {
                plan.Effects.Add(new() { Baseline = impact.Baseline, Skipped = obstacle });
            }
        }

        return targets;
    }
}
