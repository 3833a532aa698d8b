using Plm.Platform.Events;
using Plm.Versioning.Reservations;
using Plm.Versioning.Storage;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Holdings;

/// <summary>One hand-over, in one transaction. What the successor could not work on stays with the user.</summary>
internal sealed class WorkTransfer(
    Session session, HandOverPartRequest request, AccessGate gate, ReservationLocks locks)
{
    private const int VersionsPerRound = 5000;

    private string Successor => request.Successor;

    /// <summary>Each step may be what lets the successor take the next.</summary>
    public async Task<List<Holding>> RunAsync()
    {
        var held = await LockAsync();
        return
        [
            .. await PassSandboxesAsync(held),
            .. await PassBaselinesAsync(held.Baselines),
            .. await PassOwnershipAsync(held.Owned),
            .. await PassCheckOutsAsync(held.CheckOuts),
            .. await PassReservationsAsync(held.Reservations),
        ];
    }

    /// <summary>The work is read again under its locks. What the user has taken up meanwhile stays theirs.</summary>
    private async Task<HeldWork> LockAsync()
    {
        var found = (await HeldWork.FindAsync(session, request.User)).CoveredBy(request);
        if (found.Sandboxes.Count > 0)
        {
            await StructureLock.TakeAsync(session);
        }

        foreach (var baseline in found.Baselines)
        {
            await BaselineStore.LockAsync(session, baseline.Record.Name);
        }

        await MasterStore.LockAsync(session, found.MasterIds);
        return (await HeldWork.FindAsync(session, request.User)).Among(found);
    }

    private async Task<IEnumerable<Holding>> PassSandboxesAsync(HeldWork held)
    {
        foreach (var sandbox in held.Sandboxes)
        {
            await SandboxStore.HandOverAsync(session, sandbox, request.User, Successor);
        }

        await LogAsync(
            HoldingKind.Sandbox,
            held.Sandboxes.Select(sandbox => new Subject { Type = SandboxRecord.Type, Number = sandbox.Name.Text }));
        return held.Sandboxes.Select(held.Describe);
    }

    private async Task<IEnumerable<Holding>> PassBaselinesAsync(List<StoredBaseline> baselines)
    {
        foreach (var baseline in baselines)
        {
            await BaselineStore.SetOwnerAsync(session, baseline.Id, Successor);
        }

        await LogAsync(HoldingKind.Baseline, baselines.Select(baseline => baseline.Record.Governed.Subject));
        return baselines.Select(HeldWork.Describe);
    }

    private async Task<IEnumerable<Holding>> PassOwnershipAsync(List<OpenVersion> owned)
    {
        var passed = new HashSet<VersionId>();
        foreach (var round in owned.Chunk(VersionsPerRound))
        {
            var revisions = await VersionStore.LoadAsync(session, round.Select(one => one.MasterId).Distinct());
            var asOwned = revisions.IntersectBy(round.Select(one => one.Id), one => one.Id)
                .Select(version => version with { Owner = Successor });
            var readable = await AllowedAsync(Permissions.Read, [.. asOwned]);
            await OpenVersionStore.SetOwnerAsync(session, readable, Successor);
            foreach (var alike in readable.GroupBy(version => version.Type.IsChangeItem))
            {
                await LogAsync(alike.Key ? HoldingKind.Change : HoldingKind.Revision, alike.Select(Subjects.ToSubject));
            }

            passed.UnionWith(readable.Select(version => version.Id));
        }

        var staying = HeldWork.Describe(owned.Where(version => !passed.Contains(version.Id)));
        return HeldWork.Describe(owned.Where(version => passed.Contains(version.Id)))
            .Concat(staying.Select(holding => holding.Staying($"{Successor} may not read it.")));
    }

    private async Task<List<Holding>> PassCheckOutsAsync(List<Version> checkedOut)
    {
        var versions = await VersionStore.ReloadAsync(session, checkedOut);
        var editable = await AllowedAsync(Permissions.Modify, await AllowedAsync(Permissions.Read, versions));
        var editableIds = editable.Select(version => version.Id).ToHashSet();
        var joined = (await SandboxStore.AllAsync(session))
            .Where(sandbox => request.SuccessorIsAdministrator || sandbox.Members.Contains(Successor))
            .Select(sandbox => sandbox.Name)
            .ToHashSet();

        string ObstacleTo(Version version)
        {
            if (version.Sandbox is { } sandbox && !joined.Contains(sandbox))
            {
                return $"{Successor} is no member of the sandbox {sandbox}.";
            }

            if (editableIds.Contains(version.Id))
            {
                return "";
            }

            return version.Filing.Folder.StartsWith("/@", StringComparison.Ordinal)
                ? $"{Successor} may not modify it in a personal cabinet. Move it out, and repeat the hand-over."
                : $"{Successor} may not modify it.";
        }

        var passing = versions.FindAll(version => ObstacleTo(version).Length == 0);
        await IterationStore.PassCheckOutsAsync(session, passing, Successor);
        await LogAsync(HoldingKind.CheckOut, passing.Select(Subjects.ToSubject));
        return versions.ConvertAll(version => HeldWork.Describe(version).Staying(ObstacleTo(version)));
    }

    /// <summary>On the terms of any other grant of a reservation.</summary>
    private async Task<List<Holding>> PassReservationsAsync(List<Claim> held)
    {
        var versions = await VersionStore.ReloadAsync(session, held.ConvertAll(claim => claim.Version));
        var allowed = (await AllowedAsync(Permissions.Modify, versions))
            .Concat(await AllowedAsync(Permissions.Revise, versions))
            .Select(version => version.Id)
            .ToHashSet();
        var claims = await Reserving.WithRivalsAsync(
            session, held.ConvertAll(claim => claim with { Hold = claim.Hold with { Holder = Successor } }));

        string ObstacleTo(Claim claim)
        {
            if (!allowed.Contains(claim.Version.Id))
            {
                return $"{Successor} may neither modify nor revise it.";
            }

            return claim.Rival is null ? "" : $"It is enforced, and {claim.Rival} has the object checked out.";
        }

        var passing = claims.FindAll(claim => ObstacleTo(claim).Length == 0);
        var holds = passing.ToDictionary(claim => claim.Hold.Slot, claim => claim.Hold);
        await ReservationStore.PutAsync(session, [.. holds.Values]);
        await LogAsync(HoldingKind.Reservation, passing.Select(claim => claim.Version.ToSubject()));
        if (!session.IsDryRun)
        {
            await locks.SettleAsync(holds.Keys, holds, session.Now);
        }

        return claims.ConvertAll(claim => HeldWork.Describe(claim).Staying(ObstacleTo(claim)));
    }

    /// <summary>Those of the versions on which the successor has the permission.</summary>
    private async Task<List<Version>> AllowedAsync(string permission, List<Version> versions)
    {
        if (versions.Count == 0)
        {
            return [];
        }

        var allowed = await gate.AllowsUserAsync(
            session.Call with { User = Successor }, permission, versions, Governed.TargetOf);
        return [.. versions.Where((_, index) => allowed[index])];
    }

    private Task LogAsync(HoldingKind kind, IEnumerable<Subject> subjects) =>
        session.LogAsync(HandOverRules.EventName, subjects, request.EventDetails(kind));
}
