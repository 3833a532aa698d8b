using Google.Protobuf.WellKnownTypes;
using Plm.Change.Storage;
using Plm.Versioning.V1;

namespace Plm.Change.Items;

internal sealed class BaselineReader(Peers peers)
{
    /// <summary>Some baselines, whoever may read them, each with its members among some objects.</summary>
    public Task<List<BaselineFacts>> FindAsync(Call call, List<string> names, IEnumerable<long> masterIds) =>
        AskAsync(call, new() { Names = { names }, MasterIds = { masterIds } });

    /// <summary>Those that a notice meant by these names, even if they are deleted and others have the names.</summary>
    public async Task<List<BaselineFacts>> MeantByAsync(Session session, long noticeId, List<string> names)
    {
        var time = names.Count > 0 ? await ImpactStore.NamedTimeAsync(session, noticeId) : null;
        return await AskAsync(session.Call, new() { Names = { names }, NamedTime = time?.ToTimestamp() });
    }

    private async Task<List<BaselineFacts>> AskAsync(Call call, GetBaselineFactsRequest request)
    {
        if (request.Names.Count == 0)
        {
            return [];
        }

        var answer = await new StampService.StampServiceClient(peers.AsSystem(call)).GetBaselineFactsAsync(request);
        return [.. answer.Baselines];
    }
}
