using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Lifecycle.V1;

namespace Plm.Change.Releases;

/// <summary>Reads all that a release rests on, whoever may read it. Its plan changes nothing yet.</summary>
internal sealed class PlanLoader(VersioningPeer versioning, DependencyReader dependencies, Peers peers)
{
    /// <summary>For a notice, a promotion request or a version at a gate.</summary>
    public async Task<ReleasePlan> OfReviewAsync(Session session, ObjectVersion lead)
    {
        if (lead.Kind() == ItemKind.Notice)
        {
            return await OfNoticeAsync(session, lead);
        }

        if (!lead.IsPromotionRequest())
        {
            return await OfResultsAsync(session.Call, [lead]) with { Lead = lead };
        }

        var answer = await new PromotionService.PromotionServiceClient(peers.AsSystem(session.Call))
            .GetPromotionAsync(new() { Request = ObjectRef.ToVersion(lead.Id) });
        var asked = new LinkDetails { TargetState = answer.Promotion.TargetState };
        var members = answer.Promotion.Members.ToList();
        return await OfResultsAsync(session.Call, members) with
        {
            Lead = lead,
            Links = members.ToLookup(
                one => one.Id, one => new ItemLink(lead.Id, ChangeLinkKind.Resulting, one.Id, one.MasterId, asked)),
        };
    }

    /// <summary>The results were read before their lines, so that a check-in in between fails the commit.</summary>
    public async Task<ReleasePlan> OfResultsAsync(Call call, List<ObjectVersion> results)
    {
        call.Memory?.HoldVersions(results.Count);
        var ownIds = results.Select(result => result.MasterId).ToHashSet();
        var own = await dependencies.RevisionsAsync(call, ownIds);
        var named = await dependencies.OfAsync(call, results.Concat(own.Where(one => one.Lifecycle.Effective)));
        var namedIds = results.Select(result => named.GetValueOrDefault(result.Id) ?? new())
            .SelectMany(one => one.ChildIds.Concat(one.SubstituteIds).Concat(one.Documents.Select(d => d.MasterId)));
        var others = await dependencies.RevisionsAsync(call, namedIds.Except(ownIds));
        return new(Notice: null, Tasks: [], results)
        {
            Links = Array.Empty<ItemLink>().ToLookup(link => link.VersionId),
            Submitted = new Dictionary<long, long>(),
            Dependencies = named,
            Revisions = own.Concat(others).ToLookup(version => version.MasterId),
        };
    }

    /// <summary>A canceled task's results do not count.</summary>
    private async Task<ReleasePlan> OfNoticeAsync(Session session, ObjectVersion notice)
    {
        var system = session.Call.Elevated();
        var links = await LinkStore.WithTasksAsync(session, notice.Id);
        var taskIds = links.Where(link => link.Kind == ChangeLinkKind.Task).Select(link => link.VersionId);
        var tasks = (await versioning.FindAsync(system, taskIds)).FindAll(task => task.State != ItemStates.Canceled);
        HashSet<long> holderIds = [notice.Id, .. tasks.Select(task => task.Id)];
        var resulting = links.FindAll(link => link.Kind == ChangeLinkKind.Resulting && holderIds.Contains(link.ItemId));
        var correcting = links.FindAll(one => one.Kind == ChangeLinkKind.Correcting && holderIds.Contains(one.ItemId));
        system.Memory?.HoldVersions(resulting.Count + correcting.Count);
        var results = await versioning.FindAsync(system, resulting.Concat(correcting).Select(link => link.VersionId));
        return await OfResultsAsync(system, results) with
        {
            Notice = notice,
            Lead = notice,
            Tasks = tasks.FindAll(task => !task.Lifecycle.Frozen),
            Links = resulting.ToLookup(link => link.VersionId),
            Corrections = correcting.ToLookup(link => link.VersionId),
            Submitted = await ReviewStore.SubmittedAsync(session, notice.Lifecycle.Phase),
        };
    }
}
