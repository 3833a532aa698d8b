using Plm.Client;
using Plm.Versioning.V1;

namespace Plm.Gateway.Web.Basics;

/// <summary>Edits a version's content whether or not the user has checked it out.</summary>
internal static class QuickEdits
{
    /// <summary>
    /// With no check-out, the edit becomes an iteration of its own, with the note. The user may edit other things while
    /// a file is on its way, and then the check-out stays, so that those are neither lost nor checked in half done.
    /// </summary>
    public static async Task EditAsync(
        this PlmClient api, long versionId, string note, Func<Task> edit, string? slowFile = null)
    {
        var reference = ObjectRef.ToVersion(versionId);
        var version = await api.GetAsync(reference);
        if (version.WorkingCopy || version.Sandbox.Length > 0)
        {
            await edit();
            return;
        }

        async Task<bool> IsAloneAsync() => slowFile is null
            || (await api.DiffFromPredecessorAsync(await api.GetAsync(reference), [version])).Differences
                .All(one => one.Kind == DifferenceKind.File && one.Number == slowFile);

        await api.Objects.CheckOutAsync(new() { Objects = { reference } });
        try
        {
            await edit();
        }
        catch (Exception failure) when (failure is PlmException or RefusalException)
        {
            if (await IsAloneAsync())
            {
                await api.Objects.UndoCheckOutAsync(new() { Objects = { reference } });
            }

            throw;
        }

        if (await IsAloneAsync())
        {
            await api.Objects.CheckInAsync(new() { Objects = { reference }, Note = note });
        }
    }
}
