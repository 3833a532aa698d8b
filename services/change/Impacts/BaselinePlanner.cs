using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Impacts;

/// <summary>Works out a release's edits of baselines, and lets the delegates have their say.</summary>
internal sealed class BaselinePlanner(
    Database database, BaselineReader baselines, ImpactDelegates delegates, AccessGate gate)
{
    /// <summary>The same release with its baseline edits, and with a delegate's veto among its refusals.</summary>
    public async Task<ReleasePlan> PlanAsync(Session session, ObjectVersion notice, ReleasePlan release, bool dryRun)
    {
        var call = session.Call;
        var settings = await SettingsStore.LoadAsync(session);
        var intents = new List<BaselineIntent>();
        var skipped = new List<BaselineEffect>();
        foreach (var (impact, baseline) in await NamedBaselinesAsync(session, notice, release))
        {
            var obstacle = BaselineRules.ObstacleTo(baseline, notice, settings)
                ?? await LostPermissionAsync(call, impact, baseline);
            if (obstacle is null)
            {
                intents.AddRange(BaselineRules.IntentsFor(baseline, impact, release, settings));
            }
            else
            {
                skipped.Add(new() { Baseline = impact.Baseline, Skipped = obstacle });
            }
        }

        // A preview shows as much as was worked out before a veto.
        release = release with { Baselines = new([], skipped) };
        try
        {
            intents = await delegates.StartAsync(call, settings, notice, intents, dryRun);
            var plan = BaselineRules.Plan(intents, settings);
            release = release with { Baselines = new(plan.Edits, [.. skipped, .. plan.Effects]) };
            await delegates.BeforeCommitAsync(call, settings, notice, plan.Effects, dryRun);
            return release;
        }
        catch (RefusalException veto) when (veto.Reason == ErrorReason.Vetoed)
        {
            return release.Refusing(new Blocker(notice, $"is stopped. {veto.Message.TrimEnd('.')}"));
        }
    }

    /// <summary>Tells the delegates of a release's edits. A failure has the workflow try again.</summary>
    public async Task AnnounceAsync(Call call, ObjectVersion notice)
    {
        var (settings, effects) = await database.ReadAsync(call, async session =>
            (await SettingsStore.LoadAsync(session), await ImpactStore.EditsAsync(session, notice.Id)));
        try
        {
            await delegates.AfterCommitAsync(call, settings, notice, effects);
        }
        catch (RefusalException refusal)
        {
            throw new RefusalException(
                ErrorReason.Unavailable,
                $"{notice.Number} is released, but a delegate has not been told. {refusal.Message}");
        }
    }

    /// <summary>Those that still exist, each with its members among the results' objects.</summary>
    private async Task<IEnumerable<(Impact Impact, BaselineFacts Baseline)>> NamedBaselinesAsync(
        Session session, ObjectVersion notice, ReleasePlan release)
    {
        var impacts = await ImpactStore.OfAsync(session, notice.Id);
        var found = await baselines.FindAsync(
            session.Call, impacts.ConvertAll(impact => impact.Baseline), release.Results.Select(one => one.MasterId));
        return
            from impact in impacts
            join baseline in found on impact.Baseline equals baseline.Object.Number
            select (impact, baseline);
    }

    private async Task<string?> LostPermissionAsync(Call call, Impact impact, BaselineFacts baseline)
    {
        var adder = call.Elevated() with { User = impact.AddedBy };
        var mayModify = (await gate.AllowsUserAsync(adder, Permissions.Modify, [baseline.Object]))[0];
        return mayModify ? null : $"{impact.AddedBy} may no longer modify it";
    }
}
