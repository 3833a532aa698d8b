using Plm.Versioning.Editing;

namespace Plm.Versioning.Resolving;

/// <summary>One part as a question sees it. The picked iteration is known even when the part is restricted.</summary>
internal readonly record struct Selected(MasterId MasterId, IterationId? IterationId, Node Node);

/// <summary>
/// A question put to one source: it picks each part's version, and hides what the caller may not read.
/// </summary>
internal sealed class Selection(
    Call call, AccessGate gate, Question question, VersionSource source, VersionPicker picker)
{
    /// <summary>The part that a reference names. A missing and an unreadable one are refused alike.</summary>
    public async Task<Node> FindAsync(VersionRef given)
    {
        var reference = given with { Sandbox = question.Sandbox ?? "", View = "" };
        var parts = await source.PartsAsync([.. await source.CandidatesAsync(reference)]);
        var versions = parts.SelectMany(revisions => revisions).ToList();
        var index = new RefIndex<VersionSummary>(versions);
        var named = index.Find(reference with { View = question.View ?? "" })
            ?? index.Find(reference)
            ?? throw given.Missing();

        var pick = reference.NamesRevision
            ? source.Accept(named)
            : source.Choose(versions.FindAll(version => version.MasterId == named.MasterId), picker);
        var node = (await AdmitAsync([(named, pick)]))[0].Node;
        return node.IsRestricted ? throw given.Missing() : node;
    }

    /// <summary>Leaves out the masters that have no version at the instant asked about.</summary>
    public async Task<List<Selected>> PickAsync(MasterId[] ids)
    {
        var parts = await source.PartsAsync(ids);
        return await AdmitAsync(parts.ConvertAll(revisions => (revisions[^1], source.Choose(revisions, picker))));
    }

    public Task<Dictionary<IterationId, Line[]>> LinesAsync(IterationId[] picked) => source.LinesAsync(picked);

    /// <summary>
    /// An unreadable pick is restricted. Falling back to a readable revision would give a wrong answer.
    /// </summary>
    private async Task<List<Selected>> AdmitAsync(List<(VersionSummary Latest, Pick Pick)> parts)
    {
        var shown = parts.ConvertAll(part => part.Pick.Version ?? part.Latest);
        var readable = await gate.AllowsAsync(call, Permissions.Read, await source.ForAccessAsync(shown));
        var selected = new List<Selected>(parts.Count);
        for (var index = 0; index < parts.Count; index++)
        {
            var pick = parts[index].Pick;
            var node = readable[index] ? new Node(shown[index].Master, pick) : Node.Restricted();
            selected.Add(new(shown[index].MasterId, pick.Version?.IterationId, node));
        }

        return selected;
    }
}
