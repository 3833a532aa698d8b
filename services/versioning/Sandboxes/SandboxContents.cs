using Plm.Platform.Events;
using Plm.Versioning.Baselines;
using Plm.Versioning.Iterations;
using Plm.Versioning.Objects;
using Plm.Versioning.V1;

namespace Plm.Versioning.Sandboxes;

/// <summary>What comes into a sandbox and what leaves it, other than by a check-in.</summary>
internal sealed class SandboxContents(Finder finder, AccessGate gate, NewVersions newVersions, Deletion deletion)
{
    public async Task<List<ObjectVersion>> ShareAsync(Session session, ShareRequest request)
    {
        var sandbox = await SandboxStore.LockAsync(session, request.Sandbox);
        var references = request.Iterations.Column(choice => choice.Object ?? new());
        await VersionStore.FindMastersAsync(session, references, forWrite: true);
        var named = Outside(await finder.ReadAsync(session, references), references.Length);
        var history = (await VersionStore.HistoryAsync(session, named)).Where(one => one.Retired.Length == 0)
            .ToLookup(iteration => iteration.Id);

        // The sandbox's own work always wins, so a share of the same object is ignored.
        var taken = (await SandboxStore.ActiveAsync(session, sandbox)).Select(copy => copy.IdentityId)
            .Concat(request.KeepExisting ? (await BaselineStore.MembersAsync(session, sandbox.Id, null)).Keys : [])
            .ToHashSet();
        var shared = named.Zip(request.Iterations, (version, choice) =>
                history[version.Id].LastOrDefault(one => choice.Iteration == 0 || one.Iteration == choice.Iteration)
                    ?? throw Refuse.NotFound($"iteration of {version.Label} numbered", $"{choice.Iteration}"))
            .Where(iteration => !taken.Contains(iteration.MasterId))
            .ToList();
        await SandboxStore.ShareAsync(session, sandbox, shared);
        await LogAsync(session, "shared", sandbox, shared);
        return await finder.PresentAsync(session, shared);
    }

    public async Task<List<ObjectVersion>> CheckOutAsync(Session session, CheckOutToSandboxRequest request)
    {
        var sandbox = await SandboxStore.LockAsync(session, request.Sandbox);
        var found = await finder.LockAsync(session, request.Objects);
        var originals = Outside(found, request.Objects.Count);
        var held = (await SandboxStore.ActiveAsync(session, sandbox)).Select(copy => copy.IdentityId).ToHashSet();
        foreach (var original in originals)
        {
            original.RequireAtRest("check out");
            if (held.Contains(original.MasterId) || found.Revisions[original.MasterId].Any(original.Precedes))
            {
                var because = held.Contains(original.MasterId)
                    ? "the sandbox has a version of it already"
                    : "it has a later revision";
                throw Refuse.Cannot(ErrorReason.WrongState, "check out", original, because);
            }
        }

        await gate.RequireAsync(
            session.Call, Permissions.Revise, originals.FindAll(one => one.Lifecycle.NeedsRevising));
        await gate.RequireAsync(
            session.Call, Permissions.Modify, originals.FindAll(one => !one.Lifecycle.NeedsRevising));
        var copies = await newVersions.CopyAsync(session, originals, sandbox.Name);

        // A copy that its user could not work on or give back would bar its original for good.
        await gate.RequireAsync(session.Call, Permissions.Read, copies);
        await gate.RequireAsync(session.Call, Permissions.Modify, copies);
        await SandboxStore.RecordCopiesAsync(session, copies, request.Folder, request.Note);
        await LogAsync(session, "checked-out-to-sandbox", sandbox, originals);
        return await finder.AnswerAsync(session, copies);
    }

    public async Task<RemoveFromSandboxResponse> RemoveAsync(Session session, RemoveFromSandboxRequest request)
    {
        var sandbox = await SandboxStore.LockAsync(session, request.Sandbox);
        var references = request.Objects.Column(one => new ObjectRef(one) { Sandbox = sandbox.Name });
        await VersionStore.FindMastersAsync(session, references, forWrite: true);
        var named = (await finder.ReadAsync(session, references)).Named;
        var shared = await BaselineStore.MembersAsync(session, sandbox.Id, null);
        var work = named.FindAll(one => one.Sandbox == sandbox.Name && !one.Terminal);
        var unshared = named.FindAll(one => !request.OnlyUndo && shared.ContainsKey(one.IdentityId));
        if (named.Except(work.Where(one => !request.OnlyUndo || one.OriginalId != 0))
            .Except(unshared).FirstOrDefault() is { } other)
        {
            var because = $"it is not {(request.OnlyUndo ? "checked out to" : "in")} the sandbox {sandbox.Name}";
            throw Refuse.Cannot(ErrorReason.NotFound, request.OnlyUndo ? "undo" : "remove", other, because);
        }

        await WorkingCopies.DiscardAsync(session, work.FindAll(one => one.CheckedOutBy.Length > 0));
        await deletion.EraseAsync(session, work, work.Column(one => one.MasterId));
        await BaselineStore.ReplaceAsync(session, sandbox.Id, unshared.Column(one => one.IdentityId), []);
        await LogAsync(session, "unshared", sandbox, unshared);
        var originals = work.Where(one => one.OriginalId != 0).Column(one => ObjectRef.ToVersion(one.OriginalId));
        return new()
        {
            Originals = { (await finder.ReadAsync(session, originals, allowMissing: true)).Named },
            Deleted = { work.Where(one => one.OriginalId == 0).Select(one => one.Number) },
            Unshared = { unshared.Select(one => one.Number) },
        };
    }

    public async Task<GetSandboxBaselinesResponse> LookUpAsync(Session session, GetSandboxBaselinesRequest request)
    {
        var answer = new GetSandboxBaselinesResponse();
        var asked = (await finder.ReadAsync(session, request.Objects)).Named;
        foreach (var name in request.Sandboxes.Distinct())
        {
            var sandbox = await SandboxStore.GetAsync(session, name);
            var held = (await SandboxStore.ActiveAsync(session, sandbox))
                .UnionBy(await SandboxStore.SharedAsync(session, sandbox), one => one.IdentityId)
                .ToDictionary(one => one.IdentityId);
            var chosen = asked.Count == 0 ? [.. held.Values] : asked
                .Select(one => held.GetValueOrDefault(one.IdentityId) is { } member
                && (!request.SameBranch || member.Id == one.Id)
                    ? member
                    : request.OrLatest ? new ObjectVersion(one) : null)
                .OfType<ObjectVersion>()
                .DistinctBy(one => one.Id)
                .ToList();
            var readable = await gate.FilterAsync(session.Call, Permissions.Read, chosen);
            answer.Baselines.Add(new SandboxBaseline
            {
                Sandbox = sandbox.ToMessage(),
                Objects = { await finder.PresentAsync(session, readable) },
            });
        }

        return answer;
    }

    public static Task LogAsync(
        Session session, string name, SandboxRecord sandbox, IEnumerable<ObjectVersion> objects) =>
        session.LogAsync(
            name,
            objects.Select(one => one.ToSubject()),
            new Dictionary<string, string> { ["sandbox"] = sandbox.Name });

    private static List<ObjectVersion> Outside(Found found, int count) =>
        count > 0 && found.Revisions.Count == count
            && found.Named.TrueForAll(one => one.Sandbox.Length == 0 && !one.IsChangeItem)
            ? found.Named
            : throw Refuse.Invalid("Name parts or documents from outside the sandbox, each once.");
}
