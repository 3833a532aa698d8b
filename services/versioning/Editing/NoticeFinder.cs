using Plm.Change.V1;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>Finds the notices whose drafts are meant. A task stands for its notice.</summary>
internal sealed class NoticeFinder(AccessGate gate, Peers peers)
{
    /// <summary>The notice of each <see cref="VersionRef.Change"/>, or null when no reference has one.</summary>
    public async Task<Dictionary<string, VersionId>?> FindAsync(Session session, IEnumerable<VersionRef> references)
    {
        var notices = new Dictionary<string, VersionId>();
        foreach (var typed in references.Select(reference => reference.Change).Except([""]))
        {
            notices[typed] = await GetAsync(session, typed);
        }

        return notices.Count > 0 ? notices : null;
    }

    /// <summary>Refuses a missing and an unreadable notice alike.</summary>
    public async Task<VersionId> GetAsync(Session session, string typed)
    {
        var reference = VersionRef.To(new PartNumber(typed));
        var items = await ReadableAsync(session, [reference]);
        return await NoticeOfAsync(session.Call, items.LastOrDefault() ?? throw reference.Missing());
    }

    public async Task<VersionId> NoticeOfAsync(Call call, Version item)
    {
        if (item.Type.Is("change-notice"))
        {
            return item.Id;
        }

        if (!item.Type.Is("change-task"))
        {
            throw Refuse.Invalid($"{item.Number} is a {item.Type}, and only a change notice or a task has drafts.");
        }

        var found = await new ChangeTaskService.ChangeTaskServiceClient(peers.AsSystem(call))
            .FindNoticeAsync(new() { TaskId = item.Id.Value });
        return new(found.NoticeId);
    }

    /// <summary>Refuses a write that could mean several versions, naming those that the caller may read.</summary>
    public async Task<RefusalException> AmbiguityAsync(Session session, List<Version> choices)
    {
        var readable = await gate.ReadableAsync(session.Call, choices);
        var notices = await ReadableAsync(
            session, readable.Select(one => one.NoticeId).OfType<VersionId>().Column(VersionRef.To));

        string Describe(Version draft) => notices.Find(notice => notice.Id == draft.NoticeId) is { } notice
            ? $"{draft.Label} is the draft of {notice.Number}."
            : $"{draft.Label} is {draft.State}.";

        return new(ErrorReason.InvalidField, $"{choices[0].Number} has several drafts.")
        {
            Subject = choices[0].Number.Text,
            Remedy = "Name the change notice, or the revision.",
            Problems = readable.ConvertAll(Describe),
        };
    }

    private async Task<List<Version>> ReadableAsync(Session session, VersionRef[] references) =>
        await gate.ReadableAsync(
            session.Call, await VersionStore.LoadAsync(session, await MasterStore.FindAsync(session, references)));
}
