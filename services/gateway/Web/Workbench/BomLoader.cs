using Plm.Client;
using Plm.Gateway.Web.Structures;
using Plm.Versioning.V1;

namespace Plm.Gateway.Web.Workbench;

/// <summary>Reads what the grid shows.</summary>
internal sealed class BomLoader(PlmClient api)
{
    /// <summary>The rows are held by the gateway for as long as the page is open.</summary>
    private const int MostRows = 250_001;

    private const int MostRedlined = 2000;
    private const int ObjectsPerCall = 2000;

    public async Task<BomTree> LoadAsync(string number, Choice choice)
    {
        var rows = new List<BomRow>();
        var warnings = new List<string>();
        var call = api.Structures.Expand(new() { Structure = choice.Of(number), Explain = true });
        await foreach (var part in call.ReadAllAsync(part => new[] { part }))
        {
            warnings.AddRange(part.Warnings);
            rows.AddRange(part.Rows.Take(MostRows - rows.Count));
            if (rows.Count == MostRows)
            {
                warnings.Insert(0, $"Only the first {MostRows - 1:N0} lines are shown. An export has them all.");
                break;
            }
        }

        var edited = choice.IsOfThePast ? [] : await EditedAsync(rows, choice["change"]);
        if (edited.Count > MostRedlined)
        {
            warnings.Add($"The edits of only {MostRedlined:N0} assemblies are marked. Compare shows them all.");
        }

        return new(rows, await LinesBeforeAsync([.. edited.Take(MostRedlined)])) { Warnings = warnings };
    }

    /// <summary>The version of each row, at the very iteration that the row has.</summary>
    public async Task<Dictionary<long, ObjectVersion>> PartsAsync(IEnumerable<BomRow> rows)
    {
        var iterations = rows.Where(row => row.VersionId != 0).DistinctBy(row => row.VersionId)
            .ToDictionary(row => row.VersionId, row => row.Iteration);
        var parts = new Dictionary<long, ObjectVersion>();
        foreach (var part in await GetAsync(iterations.Keys))
        {
            var earlier = part.Iteration == iterations[part.Id] ? [] : await Pages.CollectAsync(
                new ListIterationsRequest { Object = ObjectRef.ToVersion(part.Id) },
                api.Iterations.ListIterationsAsync,
                page => page.Iterations.Where(one => one.Iteration == iterations[part.Id]));
            parts[part.Id] = earlier.FirstOrDefault(part);
        }

        return parts;
    }

    /// <summary>
    /// The version that the edits are against. For a working copy that is its own, as it is checked in.
    /// </summary>
    private static long? OriginOf(ObjectVersion edited, IEnumerable<ObjectVersion> revisions)
    {
        if (edited.Sandbox.Length > 0)
        {
            return Optional.Id(edited.OriginalId);
        }

        var released = revisions.Where(one => one.IsEarlierThan(edited) && one.Lifecycle.NeedsRevising());
        var ofDraft = Optional.Id(edited.OneOffOf) ?? released.MaxBy(one => one.RevisionOrder)?.Id;
        return (edited.IsOpenDraft() ? ofDraft : null) ?? (edited.WorkingCopy ? edited.Id : null);
    }

    private async Task<List<ObjectVersion>> EditedAsync(List<BomRow> rows, string notice)
    {
        var edited = await GetAsync(rows.Where(row => row.WorkingCopy || row.InSandbox).Select(row => row.VersionId));
        if (notice.Length > 0)
        {
            var shown = rows.Select(row => row.VersionId).ToHashSet();
            var results =
                (await api.Changes.GetChangeAsync(new() { Change = new() { Number = notice } })).Change.Results;
            edited.AddRange(results.Select(link => link.Object)
                .Where(one => one.IsOpenDraft() && one.BaseIterationId != 0 && shown.Contains(one.Id)));
        }

        return [.. edited.DistinctBy(one => one.Id)];
    }

    private async Task<Dictionary<long, List<Line>>> LinesBeforeAsync(List<ObjectVersion> edited)
    {
        var drafts = edited.Where(one => one.IsOpenDraft()).Select(one => one.Id);
        var revisions = (await GetAsync(drafts, allRevisions: true)).ToLookup(one => one.MasterId);
        var wanted = edited.Select(one => (one.Id, Origin: OriginOf(one, revisions[one.MasterId]) ?? 0)).ToList();
        var readable = (await GetAsync(wanted.Select(one => one.Origin).Except([0]))).ConvertAll(one => one.Id);
        if (readable.Count == 0)
        {
            return [];
        }

        var lines = (await api.Structures.ListLinesAsync(new() { Parents = { readable.Select(ObjectRef.ToVersion) } }))
            .Lines.ToLookup(one => one.VersionId, one => one.Line);
        return wanted.Where(one => readable.Contains(one.Origin))
            .ToDictionary(one => one.Id, one => lines[one.Origin].ToList());
    }

    private async Task<List<ObjectVersion>> GetAsync(IEnumerable<long> ids, bool allRevisions = false)
    {
        var found = new List<ObjectVersion>();
        foreach (var chunk in ids.Distinct().Chunk(ObjectsPerCall))
        {
            var request = new GetObjectsRequest
            {
                Objects = { chunk.Select(ObjectRef.ToVersion) },
                AllRevisions = allRevisions,
                AllowMissing = true,
            };
            found.AddRange(await api.Objects.GetObjects(request).CollectAsync(part => part.Objects));
        }

        return found;
    }
}
