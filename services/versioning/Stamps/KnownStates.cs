using Plm.Lifecycle.V1;

namespace Plm.Versioning.Stamps;

internal sealed class KnownStates(Database database, Peers peers)
{
    /// <summary>
    /// A state's key, or empty for none. A misspelt one is refused, or it would silently match nothing.
    /// </summary>
    public async Task<string> ParseAsync(Call call, string text)
    {
        // A state that is in use needs no asking, so BOMs can be read while lifecycle is down.
        var state = text.Trim().ToLowerInvariant();
        if (state.Length == 0
            || await database.QueryAsync(
                call, $"SELECT FROM versions WHERE state = {state} LIMIT 1", _ => true) is [_])
        {
            return state;
        }

        var known = (await new LifecycleService.LifecycleServiceClient(peers.AsSystem(call)).ListStatesAsync(new()))
            .States;
        return known.Contains(state)
            ? state
            : throw Refuse.Field("the state", $"one of {string.Join(", ", known)}", text);
    }
}
