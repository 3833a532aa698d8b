using Plm.Lifecycle.V1;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Catalog;

internal sealed class KnownStates(Database database, Peers peers)
{
    /// <summary>Null for an empty text. A misspelt state is refused, or it would silently match nothing.</summary>
    public async Task<StateName?> ParseAsync(Call call, string text)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            return null;
        }

        // A state that is in use needs no asking, so BOMs can be read while lifecycle is down.
        var state = new StateName(text.Trim().ToLowerInvariant());
        if (await database.PeekAsync(call, session => StampStore.IsStateInUseAsync(session, state)))
        {
            return state;
        }

        var known = await ListAsync(call);
        return known.Contains(state.Text)
            ? state
            : throw Refuse.Field("the state", $"one of {string.Join(", ", known)}", text);
    }

    public async Task<List<string>> ListAsync(Call call) =>
        [.. (await new LifecycleService.LifecycleServiceClient(peers.AsSystem(call)).ListStatesAsync(new())).States];
}
