using Plm.Versioning.V1;

namespace Plm.Change.Items;

internal sealed class BaselineReader(Peers peers)
{
    /// <summary>Some baselines, whoever may read them, each with its members among some objects.</summary>
    public async Task<List<BaselineFacts>> FindAsync(Call call, List<string> names, IEnumerable<long> masterIds)
    {
        if (names.Count == 0)
        {
            return [];
        }

        var answer = await new StampService.StampServiceClient(peers.AsSystem(call))
            .GetBaselineFactsAsync(new() { Names = { names }, MasterIds = { masterIds } });
        return [.. answer.Baselines];
    }
}
