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
            .ToDictionary(version => version.IterationId);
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
        var shown = copies.Where(copy => (copy.Original ?? copy.Working ?? copy.CheckedIn) is not null);
        return new()
        {
            Copies = { session.Call.IsOutsider ? WithoutOthersSandboxes(shown, request) : shown },
            NextPageToken = next,
        };
    }

    /// <summary>An outsider learns that an object is worked on, but not the name of a sandbox of others.</summary>
    private static IEnumerable<Copy> WithoutOthersSandboxes(IEnumerable<Copy> copies, ListCopiesRequest request) =>
        from copy in copies
        where copy.Working is not null || request.Sandbox.Length == 0
        select copy.Working is null ? new Copy(copy) { Sandbox = "(restricted)" } : copy;
}
