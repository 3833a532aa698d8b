using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;

namespace Plm.Change.Impacts;

/// <summary>Works out what delegates will apply to objects of their own types, and lets them have their say.</summary>
internal sealed class ObjectImpactPlanner(ImpactedObjects impacted, ImpactDelegates delegates, AccessGate gate)
{
    /// <summary>The same release with those effects, and with a delegate's veto among its refusals.</summary>
    public async Task<ReleasePlan> PlanAsync(Session session, ObjectVersion notice, ReleasePlan release, bool dryRun)
    {
        var call = session.Call;
        var named = await impacted.OfAsync(session, call.Elevated(), notice.Id);
        if (named.Count == 0)
        {
            return release;
        }

        var settings = await SettingsStore.LoadAsync(session);
        var effects = new List<ObjectEffect>();
        var taken = new List<NamedObject>();
        foreach (var (one, mayModify) in await WithPermissionsAsync(call, named))
        {
            if (!settings.DelegatesFor(notice, one.Latest).Any())
            {
                effects.Add(ObjectImpactRules.Skipping(one, $"no delegate applies a {notice.Type} to it any more"));
            }
            else if (!mayModify)
            {
                effects.Add(ObjectImpactRules.Skipping(one, $"{one.AddedBy} may no longer modify it"));
            }
            else
            {
                taken.Add(one);
            }
        }

        try
        {
            foreach (var hook in settings.DelegatesInOrder())
            {
                var own = taken.FindAll(one => settings.DelegatesFor(notice, one.Latest).Contains(hook));
                if (own.Count > 0 && hook.Impacted is { } rule)
                {
                    var proposed = own.SelectMany(one => ObjectImpactRules.Propose(hook, rule, one, release)).ToList();
                    var kept = await delegates.StartAsync(call, hook, notice, proposed, dryRun);
                    var ordered = ObjectImpactRules.InOrder(kept, rule).ToList();
                    effects.AddRange(ordered);
                    await delegates.BeforeCommitAsync(call, hook, notice, ordered, dryRun);
                }
            }
        }
        catch (RefusalException veto) when (veto.Reason == ErrorReason.Vetoed)
        {
            release = release.Refusing(new Blocker(notice, $"is stopped. {veto.Message.TrimEnd('.')}"));
        }

        return release with { ObjectEffects = effects };
    }

    private async Task<List<(NamedObject Named, bool MayModify)>> WithPermissionsAsync(
        Call call, List<NamedObject> named)
    {
        var all = new List<(NamedObject, bool)>();
        foreach (var ofOneUser in named.GroupBy(one => one.AddedBy))
        {
            var adder = call.Elevated() with { User = ofOneUser.Key };
            var allowed = await gate.AllowsUserAsync(adder, Permissions.Modify, ofOneUser.Column(one => one.Latest));
            all.AddRange(ofOneUser.Zip(allowed));
        }

        return all;
    }
}
