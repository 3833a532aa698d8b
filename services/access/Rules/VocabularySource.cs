using Plm.Access.Model;
using Plm.Lifecycle.V1;

namespace Plm.Access.Rules;

/// <summary>Asks versioning for the types, and lifecycle for the states, that rules may name.</summary>
internal sealed class VocabularySource(VersioningPeer versioning, Peers peers)
{
    public async Task<Vocabulary> FetchAsync(Call call)
    {
        var typePaths = await versioning.TypePathsAsync(call);
        typePaths.TryAdd(Insiders.DirectoryType, [Insiders.DirectoryType]);
        var states = await new LifecycleService.LifecycleServiceClient(peers.AsSystem(call)).ListStatesAsync(new());
        return new(typePaths, states.States);
    }
}
