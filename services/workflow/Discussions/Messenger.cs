using Plm.Workflow.Storage;

namespace Plm.Workflow.Discussions;

/// <summary>Tells users about a version, in their inboxes and by mail, if they may read it.</summary>
internal sealed class Messenger(AccessGate gate, Peers peers, PlmOptions options)
{
    /// <summary>Those of some names that are enabled users who may read the version.</summary>
    public async Task<List<string>> ReadersAsync(Call call, ObjectVersion version, IEnumerable<string> names)
    {
        var named = new Role { Members = { names.Distinct().Select(name => $"user:{name}") } };
        var readers = new List<string>();
        foreach (var user in named.Members.Count > 0 ? (await peers.ExpandAsync(call, [named]))[0].Members : [])
        {
            if (await gate.AllowsUserAsync(call with { User = user }, Permissions.Read, [version]) is [true])
            {
                readers.Add(user);
            }
        }

        return readers;
    }

    /// <summary>Passes over whoever still has the same message, so a run of edits gives only one.</summary>
    public async Task TellAsync(
        Session session, IEnumerable<string> readers, ObjectVersion about, string text, long? commentId = null)
    {
        var told = await NotificationStore.AddOnceAsync(session, [.. readers], about.Number, text, commentId);
        if (told.Count > 0 && options.Mail.Host.Length > 0)
        {
            var subject = $"{about.Number}: {about.Name}".ReplaceLineEndings(" ");
            await LetterStore.AddAsync(session, [.. told], subject, text, commentId);
        }
    }
}
