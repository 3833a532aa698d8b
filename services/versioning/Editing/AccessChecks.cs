using Plm.Versioning.Wire;

namespace Plm.Versioning.Editing;

/// <summary>Asks the access gate about what versioning keeps.</summary>
internal static class AccessChecks
{
    /// <summary>One answer for each version, in order.</summary>
    public static Task<bool[]> AllowsAsync(
        this AccessGate gate, Call call, string permission, IReadOnlyList<VersionSummary> versions) =>
        gate.AllowsAsync(call, permission, versions, Governed.TargetOf);

    public static Task<bool[]> AllowsAsync(
        this AccessGate gate, Call call, string permission, IReadOnlyList<Governed> things) =>
        gate.AllowsAsync(call, permission, things, thing => thing.Target);

    public static async Task<bool> MayReadAllAsync(
        this AccessGate gate, Call call, IReadOnlyList<VersionSummary> versions) =>
        !(await gate.AllowsAsync(call, Permissions.Read, versions)).Contains(false);

    public static Task<List<T>> ReadableAsync<T>(this AccessGate gate, Call call, IReadOnlyList<T> versions)
        where T : VersionSummary => gate.ReadableAsync(call, versions, Governed.TargetOf);

    public static async Task<List<T>> ReadableAsync<T>(
        this AccessGate gate, Call call, IReadOnlyList<T> things, Func<T, AccessTarget> targetOf)
    {
        var allowed = await gate.AllowsAsync(call, Permissions.Read, things, targetOf);
        return [.. things.Where((_, index) => allowed[index])];
    }

    /// <summary>
    /// Refuses unless the caller has the permission on all. The refusal names one, so all must be readable.
    /// </summary>
    public static async Task RequireAsync(
        this AccessGate gate, Call call, string permission, IReadOnlyList<VersionSummary> versions)
    {
        var refused = Array.IndexOf(await gate.AllowsAsync(call, permission, versions), false);
        if (refused >= 0)
        {
            throw Refuse.NotAuthorized(call.User, permission, versions[refused].ToSubject());
        }
    }

    public static async Task RequireAsync(
        this AccessGate gate, Call call, string permission, IReadOnlyList<Governed> things)
    {
        var refused = Array.IndexOf(await gate.AllowsAsync(call, permission, things), false);
        if (refused >= 0)
        {
            throw Refuse.NotAuthorized(call.User, permission, things[refused].Subject);
        }
    }
}
