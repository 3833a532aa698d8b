using Plm.Workflow.V1;

namespace Plm.Workflow.Storage;

internal static class CommentStore
{
    public static async Task<Comment> AddAsync(Session session, long versionId, string text)
    {
        var added = await session.QueryAsync(
            $"""
            INSERT INTO comments (version_id, author, text, create_time)
            VALUES ({versionId}, {session.Call.User}, {text}, {session.Now}) RETURNING *
            """,
            Read);
        return added[0];
    }

    public static async Task<Comment?> FindAsync(Session session, long id) =>
        (await session.QueryAsync($"SELECT * FROM comments WHERE id = {id}", Read)).SingleOrDefault();

    public static Task<List<Comment>> ListAsync(Session session, long[] versionIds, Page page) => session.QueryAsync(
        $"""
        SELECT * FROM comments WHERE version_id = ANY({versionIds}) AND id > {page.AfterId}
        ORDER BY id LIMIT {page.Size + 1}
        """,
        Read);

    /// <summary>False when it was retracted before.</summary>
    public static async Task<bool> RetractAsync(Session session, long id) => 0 < await session.ExecuteAsync(
        $"UPDATE comments SET retracted_by = {session.Call.User} WHERE id = {id} AND retracted_by = ''");

    private static Comment Read(Row row) => new()
    {
        Id = row.Id("id"),
        VersionId = row.Id("version_id"),
        Author = row.Text("author"),
        Text = row.Text("retracted_by").Length > 0 ? "" : row.Text("text"),
        CreateTime = row.Time("create_time"),
        RetractedBy = row.Text("retracted_by"),
    };
}
