using Plm.Change.V1;
using Plm.Lifecycle.Model;
using Plm.Versioning.V1;

namespace Plm.Lifecycle.Operations;

/// <summary>The versions that a move takes, those of them that were named, and warnings about what it leaves.</summary>
internal sealed record Targets(List<ObjectVersion> Versions, HashSet<long> NamedIds, List<string> LeftAlone)
{
    private const string WarningName = "left-in-use";

    public PreviewReleaseResponse AddWarningsTo(PreviewReleaseResponse preview)
    {
        preview.Warnings.Add(LeftAlone);
        preview.NamedWarnings.Add(LeftAlone.Select(text => new ReleaseWarning { Name = WarningName, Text = text }));
        return preview;
    }
}

/// <summary>Finds the versions that a move is about. On the way down, it leaves what is shared in use.</summary>
internal sealed class MoveTargets(VersioningPeer versioning, AccessGate gate, Peers peers)
{
    public async Task<Targets> FindAsync(
        Call call, Catalog catalog, IList<ObjectRef> objects, bool recursive, string? state)
    {
        var versions = await versioning.GetCurrentAsync(call, new() { Objects = { objects }, Recursive = recursive });
        var staying = versions.Count(version => version.State == state);
        call.Memory?.HoldVersions(versions.Count - staying, onlyRead: staying);
        await versioning.RequireOneDraftAsync(call, objects, versions);
        var lookup = new VersionLookup(versions);
        var namedIds = objects.Select(reference => lookup.Find(reference)!.Id).ToHashSet();
        var rule = new SharedParts(catalog, state ?? "");
        if (!versions.Exists(one => !namedIds.Contains(one.Id) && rule.TakesOutOfUse(one)))
        {
            return new(versions, namedIds, LeftAlone: []);
        }

        var uses = await UsesAsync(call, versions);
        var revisions = await versioning.RevisionsAsync(call.Elevated(), uses.Select(use => use.User.MasterId));
        var shared = rule.Find(versions, namedIds, uses, revisions.ToLookup(one => one.MasterId));
        var mayName = await gate.AllowsAsync(call, Permissions.Read, shared.ConvertAll(one => one.User));
        return new(
            [.. versions.ExceptBy(shared.Select(one => one.Part.Id), one => one.Id)],
            namedIds,
            [.. shared.Zip(mayName, Describe)]);
    }

    private static string Describe(SharedPart shared, bool mayNameUser)
    {
        var user = mayNameUser ? shared.User.Label : "something that you may not read";
        return $"{shared.Part.Label} is left {shared.Part.State}: {user} still uses it.";
    }

    /// <summary>Whoever may read the users.</summary>
    private async Task<List<PartUse>> UsesAsync(Call call, List<ObjectVersion> parts)
    {
        var trace = await new ImpactService.ImpactServiceClient(peers.AsSystem(call)).TraceImpactAsync(
            new() { Objects = { parts.Select(one => ObjectRef.ToVersion(one.Id)) }, OnlyAssemblies = true });
        return
        [
            .. from user in trace.Objects
               where user.Level <= 1
               from number in user.Through
               select new PartUse(user.Object, number),
        ];
    }
}
