using Plm.Versioning.Objects;
using Plm.Versioning.V1;

namespace Plm.Versioning.Sandboxes;

/// <summary>Leads between originals, their copies in sandboxes, and what those were checked in as.</summary>
internal sealed class CopyNavigation(Finder finder, AccessGate gate)
{
    public async Task<ListCopiesResponse> ListAsync(Session session, ListCopiesRequest request)
    {
        var page = new Page(request.PageSize, request.PageToken);
        var ids = (await finder.ReadAsync(session, request.Objects)).Named.Column(one => one.Id);
        long[] As(CopyRole role) => request.Role == role || request.Role == CopyRole.Unspecified ? ids : [];

        // Whoever may read an original may learn which sandbox holds it, and nothing of the work.
        var about = ids.Length == 0 ? SandboxStore.Admits(session.Call) : Sql.Of($"""
            (v.original_id = ANY({As(CopyRole.Original)}) OR v.id = ANY({As(CopyRole.Working)})
                OR checked_in_version_id = ANY({As(CopyRole.CheckedIn)}))
            """);
        var rows = await session.QueryAsync(
            $"""
            SELECT c.*, s.name, v.owner, v.iteration_id, base_iteration_id, v.end_time,
              {SandboxStore.Admits(session.Call)} AS open
            FROM sandbox_copies c JOIN versions v ON v.id = c.version_id JOIN iterations i ON i.id = v.iteration_id
                JOIN masters m ON m.id = v.master_id JOIN sandboxes s ON s.name = m.sandbox
            WHERE v.delete_time IS NULL AND v.id > {page.AfterId} AND {about}
                AND {VersionIndex.KeyOf(request.Sandbox)} IN ('', s.name_key)
                AND {request.User.Trim().ToLowerInvariant()} IN ('', v.owner)
                AND ({request.IncludeTerminal} OR v.end_time IS NULL)
                AND NOT ({request.ExcludeCheckedOut} AND v.checked_out_by IS NOT DISTINCT FROM v.owner)
            ORDER BY v.id LIMIT {page.Size + 1}
            """,
            Read);
        var (shown, next) = page.Cut(rows, row => Page.KeyOf(row.Id));
        var versions = await VersionStore.IterationsAsync(
            session,
            $"i.id = ANY({shown.SelectMany(row => new[] { row.Original, row.Working, row.CheckedIn }).ToArray()})");
        var readable =
            (await finder.PresentAsync(session, await gate.FilterAsync(session.Call, Permissions.Read, versions)))
            .ToDictionary(version => version.IterationId);
        var copies = shown.Select(row => new Copy(row.Facts)
        {
            Original = readable.GetValueOrDefault(row.Original),
            Working = readable.GetValueOrDefault(row.Working),
            CheckedIn = readable.GetValueOrDefault(row.CheckedIn),
        });
        return new()
        {
            Copies = { copies.Where(copy => (copy.Original ?? copy.Working ?? copy.CheckedIn) is not null) },
            NextPageToken = next,
        };
    }

    private static CopyRow Read(Row row) => new(
        row.Id("version_id"),
        row.Id("base_iteration_id"),
        row.Id("iteration_id"),
        row.Id("checked_in_iteration_id"),
        new Copy
        {
            Sandbox = row.Text("name"),
            User = row.Text("owner"),
            Terminal = !row.IsNull("end_time"),
            Folder = row.Flag("open") ? row.Text("folder") : "",
            Note = row.Flag("open") ? row.Text("note") : "",
        });

    /// <summary>A copy's version id, and the ids of its three iterations.</summary>
    private sealed record CopyRow(long Id, long Original, long Working, long CheckedIn, Copy Facts);
}
