using Plm.Versioning.Catalog;
using Plm.Versioning.Editing;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Resolving;

/// <summary>Puts together the source and the picker that answer a question.</summary>
internal sealed class Selections(AccessGate gate, NumberReader numbers, RevisionCache cache, NoticeFinder notices)
{
    /// <summary>For a read in one snapshot, which a question about the present answers from the cache.</summary>
    public async Task<Selection> OpenAsync(Session session, Question question)
    {
        var picker = await PickerAsync(session, question);
        VersionSource source = question is { AsOf: null, Assumed: null, Baseline: null, Sandbox: null, Change: null }
            ? new CachedSource(session, await cache.OpenAsync(session, ViewerOf(session, question)))
            : await TablesAsync(session, question);
        return new(session, gate, numbers, question, source, picker);
    }

    /// <summary>Reads the tables, so it also serves a write, and each version that it picks is a whole one.</summary>
    public async Task<Selection> OpenWholeAsync(Session session, Question question)
    {
        var picker = await PickerAsync(session, question);
        return new(session, gate, numbers, question, await TablesAsync(session, question), picker);
    }

    private static string? ViewerOf(Session session, Question question) =>
        question.ShowsWorkingCopies ? session.Call.Viewer() : null;

    private static async Task<VersionPicker> PickerAsync(Session session, Question question)
    {
        if (question.View is null)
        {
            return new(question.State, question.Unit, views: []);
        }

        var tree = question.AsOf is { } instant
            ? await ViewStore.LoadPastAsync(session, instant)
            : await ViewStore.LoadAsync(session);
        return new(question.State, question.Unit, tree.Chain(tree.Parse(question.View)));
    }

    private async Task<TableSource> TablesAsync(Session session, Question question)
    {
        var baseline = question.Baseline is null
            ? null
            : await BaselineSource.GetAsync(session, gate, question.Baseline, question.AsOf);
        var viewer = ViewerOf(session, question);
        TableSource source = question.AsOf is { } instant
            ? new PastSource(session, instant)
            : new LiveSource(session, viewer);
        if (question.Assumed is { } assumed)
        {
            source = new PreviewSource(session, source, assumed);
        }

        if (question.Change is { } change)
        {
            if (question is not { Baseline: null, Sandbox: null })
            {
                throw Refuse.Invalid("A notice's drafts go with no baseline or sandbox.");
            }

            source = new DraftSource(session, source, await notices.GetAsync(session, change), question);
        }

        if (question.Sandbox is { } sandbox)
        {
            source = await SandboxSource.OpenAsync(session, source, sandbox, question.AsOf, viewer);
        }

        if (baseline is not null)
        {
            var members = await BaselineStore.MembersAsync(session, baseline.Id, question.AsOf);
            source = new BaselineSource(session, source, question.Baseline!, members);
        }

        return source;
    }
}
