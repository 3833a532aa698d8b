using Plm.Versioning.Catalog;
using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Views;

/// <summary>Says which view versions have fallen behind their upstream, and by what.</summary>
internal sealed class OutOfDateList(AccessGate gate, NumberReader numbers)
{
    public async Task<ListOutOfDateResponse> ListAsync(Session session, ListOutOfDateRequest request)
    {
        ViewName? view = request.View.Length > 0 ? (await ViewStore.LoadAsync(session)).Parse(request.View) : null;
        var behind = await VersionStore.OutOfDateAsync(session, view);
        var (page, next) = new Page(request.PageSize, request.PageToken)
            .Cut(await gate.ReadableAsync(session.Call, behind), version => Page.KeyOf(version.Id.Value));

        var ids = page.SelectMany(one => new[] { one.UpstreamIterationId, one.NewerUpstreamIterationId });
        var iterations = await VersionStore.AtIterationsAsync(session, ids.OfType<IterationId>());
        var upstreams = (await gate.ReadableAsync(session.Call, iterations)).ToDictionary(one => one.IterationId);
        var contents = await ContentStore.LoadAsync(session, [.. upstreams.Keys]);
        var diff = await numbers.DiffForAsync(session, contents.Values);

        OutOfDate Describe(Version version)
        {
            var answer = new OutOfDate { Object = VersionMessages.Plain(version) };
            if (version.NewerUpstreamIterationId is { } newer && upstreams.TryGetValue(newer, out var upstream))
            {
                answer.Upstream = VersionMessages.Plain(upstream);
                if (version.UpstreamIterationId is { } taken && contents.TryGetValue(taken, out var then))
                {
                    answer.Differences.Add(diff.Between(version.Number, then, contents[newer]).ToMessages());
                }
            }

            return answer;
        }

        return new() { Versions = { page.Select(Describe) }, NextPageToken = next };
    }
}
