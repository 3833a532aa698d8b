using Plm.Workflow.Model;

namespace Plm.Workflow.Storage;

/// <summary>The mail about comments and watched objects that has yet to be sent.</summary>
internal static class LetterStore
{
    public static Task AddAsync(Session session, string[] users, string subject, string text, long? commentId) =>
        session.ExecuteAsync($"""
            INSERT INTO letters (recipient, subject, text, comment_id)
            SELECT unnest({users}), {subject}, {text}, nullif({commentId ?? 0}, 0)
            """);

    public static Task RemoveCommentAsync(Session session, long commentId) =>
        session.ExecuteAsync($"DELETE FROM letters WHERE comment_id = {commentId}");

    /// <summary>One that is due. It is due again in two minutes, unless it is deleted by then.</summary>
    public static Task<List<(long Id, int Attempts, Letter Letter)>> ClaimAsync(Session session) => session.QueryAsync(
        $"""
        UPDATE letters SET due = now() + interval '2 minutes', attempts = attempts + 1
        WHERE id = (SELECT id FROM letters WHERE due <= now() ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED)
        RETURNING *
        """,
        row => (
            row.Id("id"),
            row.Get<int>("attempts"),
            new Letter(row.Text("recipient"), row.Text("subject"), row.Text("text"))));

    public static Task DeleteAsync(Session session, long id) =>
        session.ExecuteAsync($"DELETE FROM letters WHERE id = {id}");
}
