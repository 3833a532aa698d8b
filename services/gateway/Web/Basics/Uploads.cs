using MudBlazor;
using Plm.Client;

namespace Plm.Gateway.Web.Basics;

/// <summary>Sends a tab's files one after another. They go on while the user moves between pages.</summary>
internal sealed class Uploads(WebSession session, BrowserTab browser)
{
    private readonly List<(long VersionId, ChosenFile File, Task<bool> Arrival)> _underWay = [];
    private readonly HashSet<string> _ownHashes = [];
    private Task _last = Task.CompletedTask;

    public event Action? Progressed;

    public IEnumerable<string> Names => _underWay.Select(upload => upload.File.Name);

    public void Start(ObjectVersion shown, ChosenFile file)
    {
        var arrival = SendAsync(_last, shown, file);
        _last = arrival;
        _underWay.Add((shown.Id, file, arrival));
        Progressed?.Invoke();
    }

    /// <summary>For a write that would shut files out: waits for them, and refuses if one did not arrive.</summary>
    public async Task FinishAsync()
    {
        foreach (var (_, file, arrival) in _underWay.ToList())
        {
            if (!await arrival)
            {
                throw Refuse.Invalid($"{file.Name} did not arrive. Send it again, or go on without it.");
            }
        }
    }

    private async Task<bool> SendAsync(Task before, ObjectVersion shown, ChosenFile file)
    {
        // Start must list the upload before it ends.
        await Task.Yield();
        await before;
        var refusal = await session.WriteAsync(() => session.Plm.EditAsync(
            shown.Id, $"Attached {file.Name}", () => PutAsync(shown, file), file.Name.Trim()));
        _underWay.RemoveAll(upload => upload.File == file);
        Progressed?.Invoke();
        if (refusal is not null)
        {
            session.Tell($"{file.Name} was not attached to {shown.Label}. {refusal.Message}", Severity.Error);
        }

        return refusal is null;
    }

    /// <summary>A file that this tab has just sent may be replaced, though the page did not show it yet.</summary>
    private async Task PutAsync(ObjectVersion shown, ChosenFile file)
    {
        var present = await session.Plm.GetAsync(ObjectRef.ToVersion(shown.Id));
        var isOwn = present.Files.Any(one => one.Name == file.Name.Trim() && _ownHashes.Contains(one.Sha256));
        var stored = await file.ReadAsync(
            browser, bytes => session.Plm.UploadAsSeenAsync(isOwn ? present : shown, file.Name, bytes));
        _ownHashes.Add(stored.Sha256);
    }
}
