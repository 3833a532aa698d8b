using Plm.Platform.Text;
using Plm.Versioning.Catalog;
using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Sandboxes;

/// <summary>What comes into a sandbox and what leaves it, other than by a check-in.</summary>
internal sealed class SandboxContents(
    Finder finder, Locker locker, Presenter presenter, AccessGate gate, Revising revising, Deletion deletion)
{
    public async Task<List<ObjectVersion>> ShareAsync(Session session, ShareRequest request)
    {
        var sandbox = await SandboxStore.LockAsync(session, request.Sandbox);
        var references = request.Iterations.Column(choice => choice.Object.ToModel());
        await MasterStore.LockAsync(session, references);
        var found = (await finder.GetAsync(session, references)).RequireCurrent(references);
        var named = RequireEachOnceFromOutside(found, references.Length);
        var history = (await VersionStore.HistoryAsync(session, named))
            .Where(iteration => iteration.Retired is null)
            .ToLookup(iteration => iteration.Id);

        // The sandbox's own work always wins, so a share of the same object is ignored.
        var ignored = (await SandboxStore.WorkAsync(session, sandbox)).Select(copy => copy.IdentityId).ToHashSet();
        if (request.KeepExisting)
        {
            ignored.UnionWith((await BaselineStore.MembersAsync(session, sandbox.Id)).Keys);
        }

        Version IterationOf(Version version, IterationChoice choice) =>
            history[version.Id].LastOrDefault(one => choice.Iteration == 0 || one.Iteration == choice.Iteration)
            ?? throw Refuse.NotFound($"iteration of {version.Label} numbered", $"{choice.Iteration}");

        var shared = named.Zip(request.Iterations, IterationOf).Where(one => !ignored.Contains(one.MasterId)).ToList();
        await SandboxStore.ShareAsync(session, sandbox, shared);
        await session.LogAsync("shared", sandbox, shared);
        return await presenter.ShowAsync(session, shared);
    }

    public async Task<List<ObjectVersion>> CheckOutAsync(Session session, CheckOutToSandboxRequest request)
    {
        var sandbox = await SandboxStore.LockAsync(session, request.Sandbox);
        var target = request.TargetFolder.Length > 0 ? await HoldTargetAsync(session, request.TargetFolder) : null;
        var found = await locker.LockAsync(session, request.Objects.ToModel());
        var originals = RequireEachOnceFromOutside(found, request.Objects.Count);
        var held = (await SandboxStore.WorkAsync(session, sandbox)).Select(copy => copy.IdentityId).ToHashSet();
        foreach (var original in originals)
        {
            original.RequireAtRest("check out");
            if (held.Contains(original.MasterId))
            {
                throw original.Cannot(ErrorReason.WrongState, "check out", "the sandbox has a version of it already");
            }

            if (found.Revisions[original.MasterId].Any(original.Precedes))
            {
                throw original.Cannot(ErrorReason.WrongState, "check out", "it has a later revision");
            }
        }

        var call = session.Call;
        await gate.RequireAsync(call, Permissions.Revise, originals.FindAll(one => one.Lifecycle.NeedsRevising));
        await gate.RequireAsync(call, Permissions.Modify, originals.FindAll(one => !one.Lifecycle.NeedsRevising));
        var copies = await revising.CopyAsync(session, originals, sandbox.Name);

        // A copy that its user could not work on or give back would bar its original for good.
        await gate.RequireAsync(call, Permissions.Read, copies);
        await gate.RequireAsync(call, Permissions.Modify, copies);
        if (target is not null)
        {
            await FileInAsync(session, copies, target);
        }

        await CopyStore.InsertAsync(
            session, copies, Names.Path("the folder", request.Folder), Names.Prose("the note", request.Note));
        await session.LogAsync("checked-out-to-sandbox", sandbox, originals);
        return await presenter.ShowWrittenAsync(session, copies);
    }

    public async Task<RemoveFromSandboxResponse> RemoveAsync(Session session, RemoveFromSandboxRequest request)
    {
        var sandbox = await SandboxStore.LockAsync(session, request.Sandbox);
        var references = request.Objects.Column(one => one.ToModel().In(sandbox.Name));
        await MasterStore.LockAsync(session, references);
        var named = (await finder.GetAsync(session, references)).RequireCurrent(references).Named;
        var shared = await BaselineStore.MembersAsync(session, sandbox.Id);

        bool IsWork(Version one) => one.Sandbox == sandbox.Name && !one.IsTerminal;
        bool IsShared(Version one) => shared.ContainsKey(one.IdentityId);
        if (request.OnlyUndo && named.Find(one => !IsWork(one) || one.OriginalId is null) is { } notCopy)
        {
            throw notCopy.Cannot(ErrorReason.NotFound, "undo", $"it is not checked out to the sandbox {sandbox.Name}");
        }

        if (named.Find(one => !IsWork(one) && !IsShared(one)) is { } stranger)
        {
            throw stranger.Cannot(ErrorReason.NotFound, "remove", $"it is not in the sandbox {sandbox.Name}");
        }

        var work = named.FindAll(IsWork);
        var unshared = request.OnlyUndo ? [] : named.FindAll(IsShared);
        await WorkingCopies.DiscardAsync(session, work.FindAll(one => one.CheckedOutBy is not null));
        await deletion.EraseAsync(session, work, work.Column(one => one.MasterId));
        await BaselineStore.ReplaceMembersAsync(
            session, sandbox.Id, unshared.Select(one => one.IdentityId), joining: []);
        await session.LogAsync("unshared", sandbox, unshared);

        var originals = work.Select(one => one.OriginalId).OfType<VersionId>().Column(VersionRef.To);
        return new()
        {
            Originals = { VersionMessages.Plain((await finder.FindAsync(session, originals)).Named) },
            Deleted = { work.Where(one => one.OriginalId is null).Select(one => one.Number.Text) },
            Unshared = { unshared.Select(one => one.Number.Text) },
        };
    }

    public async Task<GetSandboxBaselinesResponse> LookUpAsync(Session session, GetSandboxBaselinesRequest request)
    {
        var answer = new GetSandboxBaselinesResponse();
        var asked = (await finder.GetAsync(session, request.Objects.ToModel())).Named;
        foreach (var name in request.Sandboxes.Distinct())
        {
            var sandbox = await SandboxStore.GetAsync(session, name);
            var held = (await SandboxStore.WorkAsync(session, sandbox))
                .UnionBy(await SandboxStore.SharedAsync(session, sandbox), one => one.IdentityId)
                .ToDictionary(one => one.IdentityId);

            Version? AnswerFor(Version one)
            {
                if (held.TryGetValue(one.IdentityId, out var member) && (!request.SameBranch || member.Id == one.Id))
                {
                    return member;
                }

                return request.OrLatest ? one : null;
            }

            var chosen = asked.Count == 0 ? held.Values : asked.Select(AnswerFor).OfType<Version>();
            var readable = await gate.ReadableAsync(session.Call, chosen.DistinctBy(one => one.Id).ToList());
            answer.Baselines.Add(new SandboxBaseline
            {
                Sandbox = sandbox.ToMessage(),
                Objects = { await presenter.ShowAsync(session, readable) },
            });
        }

        return answer;
    }

    private static List<Version> RequireEachOnceFromOutside(Found found, int references)
    {
        var isEachOnce = references > 0 && found.Revisions.Count == references;
        if (!isEachOnce || found.Named.Exists(one => one.IsInSandbox || one.Type.IsChangeItem))
        {
            throw Refuse.Invalid("Name parts or documents from outside the sandbox, each once.");
        }

        return found.Named;
    }

    private async Task<FolderNode> HoldTargetAsync(Session session, string path)
    {
        var folder = (await FolderStore.HoldAsync(session, [path]))[path];
        var tree = await FolderStore.ReadTreeAsync(session);
        await KnownFolders.GetForAsync(session, gate, tree, path, Permissions.Create);
        return folder;
    }

    /// <summary>
    /// It needs what creating such objects there would. They keep their domains, or a check-out into an open folder
    /// would show the sandbox's members what they may not read.
    /// </summary>
    private async Task FileInAsync(Session session, List<Version> copies, FolderNode folder)
    {
        var asIfCreated = copies.Select(Governed.TargetOf)
            .Select(copy => new AccessTarget(folder.DomainId, copy.TypePath, copy.State) { Owner = copy.Owner })
            .ToList();
        if ((await gate.AllowsAsync(session.Call, Permissions.Create, asIfCreated, one => one)).Contains(false))
        {
            throw Refuse.NotAuthorized(session.Call.User, Permissions.Create, folder.Governed.Subject);
        }

        await FilingStore.MoveAsync(session, copies, folder.Id);
    }
}
