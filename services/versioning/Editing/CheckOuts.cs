using Plm.Platform.Events;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Editing;

/// <summary>A user's own check-out, check-in and undo. Each returns the versions as they were before it.</summary>
internal sealed class CheckOuts(Locker locker, AccessGate gate, WorkingCopies copies)
{
    public async Task<List<Version>> CheckOutAsync(Session session, VersionRef[] references)
    {
        var versions = (await locker.LockAsync(session, references)).Named;
        versions.ForEach(version => version.RequireEditable("check out"));
        await gate.RequireAsync(session.Call, Permissions.Modify, versions);
        await WorkingCopies.OpenAsync(session, versions);
        await session.LogAsync("checked-out", versions.Select(version => version.ToSubject()));
        return versions;
    }

    public async Task<List<Version>> CheckInAsync(Session session, VersionRef[] references, string note)
    {
        var versions = (await locker.LockAsync(session, references)).Named;
        versions.ForEach(version => version.RequireWorkingCopy("check in"));
        await gate.RequireAsync(session.Call, Permissions.Modify, versions);
        await copies.CheckInAsync(session, versions, note);
        return versions;
    }

    public async Task<List<Version>> UndoAsync(Session session, VersionRef[] references)
    {
        var versions = (await locker.LockAsync(session, references)).Named;
        if (versions.Find(version => version.CheckedOutBy is null) is { } idle)
        {
            throw idle.Cannot(ErrorReason.NotCheckedOut, "undo the check-out of", "there is none");
        }

        var othersCheckOuts = versions.FindAll(version => !version.IsWorkingCopy);
        await gate.RequireAsync(session.Call, Permissions.Administer, othersCheckOuts);
        await WorkingCopies.DiscardAsync(session, versions);
        return versions;
    }
}
