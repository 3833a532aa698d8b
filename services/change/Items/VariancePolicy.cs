using Plm.Change.Model;
using Plm.Change.Storage;

namespace Plm.Change.Items;

/// <summary>Holds a variance against the change policies of what it affects, and of its end items.</summary>
internal sealed class VariancePolicy(ItemDescriber describer, VarianceCheck variances, EndItemReader endItems)
{
    public async Task<List<Blocker>> BlockersAsync(Session session, ObjectVersion variance)
    {
        var policies = (await SettingsStore.LoadAsync(session)).Policies;
        if (policies.TrueForAll(policy => policy.Refuses.Length == 0))
        {
            return [];
        }

        var affected = (await describer.DescribeAsync(session, variance)).Affected;
        var endItemIds = affected.SelectMany(link => link.Details.Planned, (link, stamp) => (link.Object.Id, stamp))
            .ToLookup(one => one.Id, one => one.stamp.ContextId);
        var known = await endItems.FindAsync(session.Call, endItemIds.SelectMany(ids => ids));
        return
        [
            .. from finding in await variances.FindAsync(session.Call, variance, affected)
               let named = endItemIds[finding.Affected.Id].Where(known.ContainsKey).Select(id => known[id])
               let cause = policies.WhyItRefuses(finding.Name, finding.Affected, named)
               where cause is not null
               select new Blocker(finding.Affected, cause) { Warning = finding.Text },
        ];
    }
}
