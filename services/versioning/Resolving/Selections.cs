using Plm.Versioning.Catalog;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Resolving;

/// <summary>Puts together the source and the picker that answer a question.</summary>
internal sealed class Selections(AccessGate gate, RevisionCache cache)
{
    /// <summary>For a read in one snapshot, which a question about the present answers from the cache.</summary>
    public async Task<Selection> OpenAsync(Session session, Question question)
    {
        var picker = await PickerAsync(session, question);
        VersionSource source = question is { AsOf: null, Assumed: null, Baseline: null, Sandbox: null }
            ? new CachedSource(session, await cache.OpenAsync(session, ViewerOf(session, question)))
            : await TablesAsync(session, question);
        return new(session.Call, gate, question, source, picker);
    }

    /// <summary>The whole versions that a question picks of some parts, of those that the caller may read.</summary>
    public async Task<List<Version>> PickVersionsAsync(Session session, Question question, MasterId[] ids)
    {
        var picker = await PickerAsync(session, question);
        var source = await TablesAsync(session, question);
        var versions = await source.VersionsAsync(ids);
        var selection = new Selection(session.Call, gate, question, source, picker);
        var picked = (await selection.PickAmongAsync(TableSource.ByPart(versions)))
            .Select(part => part.Node.Version?.Id)
            .ToHashSet();
        return versions.FindAll(version => picked.Contains(version.Id));
    }

    private static string? ViewerOf(Session session, Question question) =>
        question.ShowsWorkingCopies ? session.Call.Viewer() : null;

    private static async Task<VersionPicker> PickerAsync(Session session, Question question)
    {
        if (question.View is null)
        {
            return new(question.State, question.Unit, views: []);
        }

        var tree = await ViewStore.LoadAsync(session);
        return new(question.State, question.Unit, tree.Chain(tree.Parse(question.View)));
    }

    private async Task<TableSource> TablesAsync(Session session, Question question)
    {
        var viewer = ViewerOf(session, question);
        TableSource source = question.AsOf is { } instant
            ? new PastSource(session, instant)
            : new LiveSource(session, viewer);
        if (question.Assumed is { } assumed)
        {
            source = new PreviewSource(session, source, assumed);
        }

        if (question.Sandbox is { } sandbox)
        {
            source = await SandboxSource.OpenAsync(session, source, sandbox, question.AsOf, viewer);
        }

        if (question.Baseline is { } name)
        {
            var baseline = await BaselineSource.GetAsync(session, gate, name);
            var members = await BaselineStore.MembersAsync(session, baseline.Id, question.AsOf);
            source = new BaselineSource(session, source, name, members);
        }

        return source;
    }
}
