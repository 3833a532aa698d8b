using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.V1;

namespace Plm.Change.Releases;

/// <summary>Holds a release against the change policies.</summary>
internal sealed class PolicyCheck(VersioningPeer versioning, EndItemReader endItemReader)
{
    public async Task<List<Blocker>> BlockersAsync(
        Call call, List<ChangePolicy> policies, ReleasePlan plan, Reach? reach, IEnumerable<ReleaseWarning> warnings)
    {
        if (policies.Count == 0)
        {
            return [];
        }

        var namedIds = plan.Results.SelectMany(result => ChangedEndItems.IdsNamedBy(plan, result));
        var endItems = new ChangedEndItems(plan, await endItemReader.FindAsync(call, namedIds), reach);
        var refusedNames = policies.SelectMany(policy => policy.Refuses).ToHashSet();
        var refused = (
            from warning in warnings
            where refusedNames.Contains(warning.Name)
            let blocker = policies.RefusalOf(warning, endItems)
            where blocker is not null
            select (Warning: warning, Blocker: blocker)).ToList();

        // A refusal quotes a warning only to those who may read all that it tells of.
        var versions = (await versioning.FindAsync(call.Elevated(), refused.SelectMany(one => one.Warning.VersionIds)))
            .ToLookup(version => version.Id);
        var masterIds = refused.SelectMany(one => one.Warning.MasterIds);
        var revisions = (await versioning.RevisionsAsync(call.Elevated(), masterIds)).ToLookup(one => one.MasterId);

        List<ObjectVersion> MentionedIn(ReleaseWarning warning) =>
        [
            .. warning.VersionIds.SelectMany(id => versions[id]),
            .. warning.MasterIds.SelectMany(id => revisions[id].TakeLast(1)),
        ];

        return
        [
            .. policies.NoticesLacking(plan, endItems),
            .. refused.Select(one => one.Blocker with { Mentioned = MentionedIn(one.Warning) }),
        ];
    }
}
