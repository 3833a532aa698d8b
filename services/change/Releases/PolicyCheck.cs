using Plm.Change.Model;
using Plm.Change.V1;

namespace Plm.Change.Releases;

/// <summary>Holds a release against the change policies.</summary>
internal sealed class PolicyCheck(VersioningPeer versioning)
{
    public async Task<List<Blocker>> BlockersAsync(
        Call call, List<ChangePolicy> policies, ReleasePlan plan, IEnumerable<ReleaseWarning> warnings)
    {
        var refusedNames = policies.SelectMany(policy => policy.Refuses).ToHashSet();
        var refused = (
            from warning in warnings
            where refusedNames.Contains(warning.Name)
            let result = policies.RefusedFor(warning, plan)
            where result is not null
            select (Warning: warning, Result: result)).ToList();

        // A refusal quotes a warning only to those who may read all that it tells of.
        var versions = (await versioning.FindAsync(call.Elevated(), refused.SelectMany(one => one.Warning.VersionIds)))
            .ToLookup(version => version.Id);
        var masterIds = refused.SelectMany(one => one.Warning.MasterIds);
        var revisions = (await versioning.RevisionsAsync(call.Elevated(), masterIds)).ToLookup(one => one.MasterId);

        Blocker BlockerOf(ReleaseWarning warning, ObjectVersion result) =>
            new(result, $"has the warning {warning.Name}, which the change policy refuses")
            {
                Warning = warning.Text,
                Mentioned =
                [
                    .. warning.VersionIds.SelectMany(id => versions[id]),
                    .. warning.MasterIds.SelectMany(id => revisions[id].TakeLast(1)),
                ],
            };

        return [.. policies.NoticesLacking(plan), .. refused.Select(one => BlockerOf(one.Warning, one.Result))];
    }
}
