using Plm.Lifecycle.V1;

namespace Plm.Versioning.Stamps;

internal static class KnownStates
{
    /// <summary>
    /// A state's key, or empty for none. A misspelt one is refused, or it would silently match nothing.
    /// </summary>
    public static async Task<string> ParseAsync(Peers peers, Call call, string text)
    {
        var state = text.Trim().ToLowerInvariant();
        if (state.Length == 0)
        {
            return state;
        }

        var known =
            (await new LifecycleService.LifecycleServiceClient(peers.AsSystem(call)).ListStatesAsync(new())).States;
        return known.Contains(state)
            ? state
            : throw Refuse.Field("the state", $"one of {string.Join(", ", known)}", text);
    }
}
