namespace Plm.Versioning.Storage;

/// <summary>A version outside the sandboxes that is neither frozen, released nor set aside.</summary>
internal sealed record OpenVersion(
    VersionId Id, MasterId MasterId, string Number, string Revision, bool IsChangeItem, string Folder);

/// <summary>Finds versions by who is named on them. No index serves that, so it is for administrators' work.</summary>
internal static class OpenVersionStore
{
    private static Sql IsLive => $"v.delete_time IS NULL AND m.sandbox = ''";

    public static Task<List<OpenVersion>> OwnedByAsync(Session session, string user) =>
        OpenAsync(session, $"v.owner = {user}");

    public static async Task<List<VersionId>> WithStampAsync(Session session, byte[] fragment, bool onlyOpen)
    {
        Sql condition = $"position({fragment} IN v.lifecycle) > 0";
        if (onlyOpen)
        {
            return (await OpenAsync(session, condition)).ConvertAll(version => version.Id);
        }

        return await session.QueryAsync(
            $"SELECT v.id FROM versions v JOIN masters m ON m.id = master_id WHERE {IsLive} AND {condition} ORDER BY 1",
            row => row.VersionId("id"));
    }

    public static Task SetOwnerAsync(Session session, List<Version> versions, string user) => session.ExecuteAsync(
        $"UPDATE versions SET owner = {user}, etag = etag + 1 WHERE id = ANY({versions.VersionIds()})");

    private static async Task<List<OpenVersion>> OpenAsync(Session session, Sql condition)
    {
        // Being frozen follows from the template and the state, so one stamp of each spares reading most of the rest.
        var stamps = new StampDecoder();
        var samples = await session.QueryAsync(
            $"""
            SELECT lifecycle FROM versions
            WHERE id IN (SELECT min(id) FROM versions v WHERE {condition} GROUP BY template, state)
            """,
            row => stamps.Lifecycle(row.Get<byte[]>("lifecycle")));
        var open = samples.FindAll(stamp => !stamp.IsFrozen);
        var rows = await session.QueryAsync(
            $"""
            SELECT v.id, master_id, number, revision, lifecycle, t.path[1] = 'change-item' AS is_item, f.path AS folder
            FROM versions v JOIN masters m ON m.id = master_id JOIN types t ON t.name = m.type
              JOIN folders f ON f.id = m.folder_id
            WHERE {IsLive} AND NOT set_aside AND {condition} AND (template, state) IN (
              SELECT * FROM unnest({open.Column(stamp => stamp.Template)}, {open.Column(stamp => stamp.State.Text)}))
            ORDER BY v.id
            """,
            row => (Version: Read(row), stamps.Lifecycle(row.Get<byte[]>("lifecycle")).IsSealed));
        return [.. rows.Where(row => !row.IsSealed).Select(row => row.Version)];
    }

    private static OpenVersion Read(Row row) => new(
        row.VersionId("id"),
        row.MasterId("master_id"),
        row.Text("number"),
        row.Text("revision"),
        row.Flag("is_item"),
        row.Text("folder"));
}
