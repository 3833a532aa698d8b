using Grpc.Core;
using Plm.Change.V1;
using Plm.Effectivity.V1;
using Plm.Versioning.Storage;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Drafts;

/// <summary>What a write has drafted under a notice, or under one of its tasks. Both are locked.</summary>
internal sealed record Drafted(Version Item, Version Notice, List<Version> Changed, List<Version> Created)
{
    /// <summary>The units of those that were changed.</summary>
    public EffectivityStamp? Planned { get; init; }

    /// <summary>Refuses those units for a draft that is planned for others.</summary>
    public bool KeepsPlans { get; init; }

    /// <summary>Unreleased versions that the write left alone, and of which the caller is to be warned.</summary>
    public IEnumerable<Version> Unchanged { get; init; } = [];
}

/// <summary>
/// Makes the drafts of an import or a line's edit the results of their notice. The write only asks the change service
/// whether it may, and commits a record of them with the drafts. The links follow from that record.
/// </summary>
internal sealed class NoticeResults(Peers peers)
{
    public async Task<EffectivityStamp?> NormalizeAsync(Call call, Common.V1.Effectivity? units)
    {
        if (units is null)
        {
            return null;
        }

        var effectivity = new EffectivityService.EffectivityServiceClient(peers.As(call));
        return (await effectivity.NormalizeAsync(new() { Effectivities = { units } })).Stamps[0];
    }

    /// <summary>The last step before the commit.</summary>
    public async Task<AttachResultsResponse> RecordAsync(Session session, Drafted drafted)
    {
        var answer = await Changes(session.Call).AttachResultsAsync(new()
        {
            DryRun = true,
            Notice = VersionMessages.Plain(drafted.Item),
            Changed = { drafted.Changed.Select(Brief) },
            Unchanged = { drafted.Unchanged.Select(Brief) },
            Planned = drafted.Planned,
            KeepPlans = drafted.KeepsPlans,
        });
        var added = answer.FurtherCount + drafted.Created.Count;
        if (added > 0)
        {
            session.Call.Memory?.RequireRoomToRelease(answer.ResultCount + added);
        }

        if (drafted.Changed.Count + drafted.Created.Count > 0)
        {
            // A submission that has read the notice's results must not commit now.
            await VersionStore.TouchAsync(session, [drafted.Notice]);
            await UnlinkedResultStore.AddAsync(session, new()
            {
                NoticeId = drafted.Notice.Id.Value,
                ItemId = drafted.Item.Id.Value,
                ChangedIds = { drafted.Changed.VersionIds() },
                CreatedIds = { drafted.Created.VersionIds() },
                Planned = drafted.Planned,
                Actor = session.Call.User,
            });
        }

        return answer;
    }

    /// <summary>
    /// After the commit, so that the caller finds the results on the notice. The write has taken effect, so a change
    /// service that is down only gives a warning: it looks for such records by itself.
    /// </summary>
    public async Task AwaitLinksAsync(Call call, ObjectRef item, Action<string> warn)
    {
        try
        {
            await Changes(call).LinkResultsAsync(new() { Change = item });
        }
        catch (RpcException failure) when (Failures.IsTransient(failure))
        {
            warn("The change service did not answer. The work is stored, and the notice will list it shortly.");
        }
    }

    /// <summary>What the change service needs to judge a result. An import may have a hundred thousand.</summary>
    private static ObjectVersion Brief(Version version) => new()
    {
        Id = version.Id.Value,
        MasterId = version.MasterId.Value,
        Number = version.Number.Text,
        Revision = version.Revision.Text,
        RevisionOrder = version.RevisionOrder,
        OneOffOf = version.OneOffOf.OrZero(),
        View = version.View?.Text ?? "",
        Type = version.Type.Name,
        Lifecycle = new(),
    };

    private ChangeService.ChangeServiceClient Changes(Call call) => new(peers.AsSystem(call));
}
