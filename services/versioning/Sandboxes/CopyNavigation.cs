using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Sandboxes;

/// <summary>Leads between originals, their copies in sandboxes, and what those were checked in as.</summary>
internal sealed class CopyNavigation(Finder finder, Presenter presenter, AccessGate gate)
{
    public async Task<ListCopiesResponse> ListAsync(Session session, ListCopiesRequest request)
    {
        var page = new Page(request.PageSize, request.PageToken);
        var ids = (await finder.GetAsync(session, request.Objects.ToModel())).Named.Column(version => version.Id);
        VersionId[] InRole(CopyRole role) => request.Role == role || request.Role == CopyRole.Unspecified ? ids : [];

        var filter = new CopyFilter(InRole(CopyRole.Original), InRole(CopyRole.Working), InRole(CopyRole.CheckedIn))
        {
            NamesVersions = ids.Length > 0,
            Sandbox = request.Sandbox,
            User = request.User.Trim().ToLowerInvariant(),
            IncludeTerminal = request.IncludeTerminal,
            ExcludeCheckedOut = request.ExcludeCheckedOut,
        };
        var listed = await CopyStore.ListAsync(session, filter, page);
        var (records, next) = page.Cut(listed, one => Page.KeyOf(one.Id.Value));

        var iterationIds = records.SelectMany(one => new[] { one.Original, one.Working, one.CheckedIn });
        var iterations = await VersionStore.AtIterationsAsync(session, iterationIds.OfType<IterationId>());
        var readable = (await presenter.ShowAsync(session, await gate.ReadableAsync(session.Call, iterations)))
            .ToDictionary(shown => shown.IterationId);
        var copies = records.Select(one => new Copy
        {
            Sandbox = one.Sandbox.Text,
            User = one.User,
            Terminal = one.IsTerminal,
            Folder = one.Folder,
            Note = one.Note,
            Original = readable.GetValueOrDefault(one.Original.OrZero()),
            Working = readable.GetValueOrDefault(one.Working.Value),
            CheckedIn = readable.GetValueOrDefault(one.CheckedIn.OrZero()),
        });
        return new()
        {
            Copies = { copies.Where(copy => (copy.Original ?? copy.Working ?? copy.CheckedIn) is not null) },
            NextPageToken = next,
        };
    }
}
