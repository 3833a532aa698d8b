using Plm.Client;

namespace Plm.Gateway.Web.Basics;

/// <summary>Edits a version's content whether or not the user has checked it out.</summary>
internal static class QuickEdits
{
    /// <summary>With no check-out, the edit becomes an iteration of its own, with the note.</summary>
    public static async Task EditAsync(this PlmClient api, long versionId, string note, Func<Task> edit)
    {
        var reference = ObjectRef.ToVersion(versionId);
        var version = await api.GetAsync(reference);
        if (version.WorkingCopy || version.Sandbox.Length > 0)
        {
            await edit();
            return;
        }

        await api.Objects.CheckOutAsync(new() { Objects = { reference } });
        try
        {
            await edit();
        }
        catch (Exception failure) when (failure is PlmException or RefusalException)
        {
            await api.Objects.UndoCheckOutAsync(new() { Objects = { reference } });
            throw;
        }

        await api.Objects.CheckInAsync(new() { Objects = { reference }, Note = note });
    }
}
