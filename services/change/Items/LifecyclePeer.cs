using Google.Protobuf.WellKnownTypes;
using Plm.Change.Model;
using Plm.Lifecycle.V1;

namespace Plm.Change.Items;

/// <summary>What this service asks of lifecycle about states, with every right.</summary>
internal sealed class LifecyclePeer(Peers peers)
{
    public const string Change = "change";
    public const string Lock = "lock";
    public const string Promote = "promote";
    public const string Restore = "restore";

    /// <summary>Gives the stamps of a transition, for this service to commit. The first object leads.</summary>
    public async Task<PrepareTransitionResponse> PrepareAsync(Call call, PrepareTransitionRequest request) =>
        await Client(call).PrepareTransitionAsync(request);

    /// <summary>The entry of an item's history with which it last went to review, if it ever has.</summary>
    public async Task<HistoryEntry?> LastSubmissionAsync(Call call, ObjectVersion item)
    {
        var history = await Client(call).ListHistoryAsync(new() { Object = ObjectRef.ToVersion(item.Id) });
        return history.Entries.LastOrDefault(
            entry => entry.Cause is CommitCauses.SubmitChange or CommitCauses.PromotionRequest);
    }

    /// <summary>When an item entered the state that it is in.</summary>
    public async Task<Timestamp> StateTimeAsync(Call call, ObjectVersion item)
    {
        var history = await Client(call).ListHistoryAsync(new() { Object = ObjectRef.ToVersion(item.Id) });
        return history.Entries.Reverse().TakeWhile(entry => entry.State == item.State).LastOrDefault()?.Time ?? new();
    }

    /// <summary>What each signer last approved, in the reviews that the versions are in.</summary>
    public async Task<IList<SignedPreview>> SignedPreviewsAsync(Call call, List<ObjectVersion> leads)
    {
        if (leads.Count == 0)
        {
            return [];
        }

        var answer = await new SignatureService.SignatureServiceClient(peers.AsSystem(call)).ListSignedPreviewsAsync(
            new() { Phases = { leads.ToDictionary(lead => lead.Id, lead => lead.Lifecycle.Phase) } });
        return answer.Previews;
    }

    /// <summary>Lifecycle commits this itself.</summary>
    public async Task<IReadOnlyList<ObjectVersion>> CancelAsync(
        Call call, IEnumerable<ObjectRef> items, string comment, bool terminateProcesses)
    {
        var answer = await Client(call).SetStateAsync(new()
        {
            Objects = { items },
            State = ItemStates.Canceled,
            Comment = comment,
            TerminateProcesses = terminateProcesses,
        });
        return answer.Objects;
    }

    /// <summary>Lifecycle commits this itself.</summary>
    public async Task<ObjectVersion> ResolveAsync(Call call, ObjectRef item, string comment)
    {
        var answer = await Client(call).SetStateAsync(
            new() { Objects = { item }, State = ItemStates.Resolved, Comment = comment });
        return answer.Objects[0];
    }

    private LifecycleService.LifecycleServiceClient Client(Call call) => new(peers.AsSystem(call));
}
