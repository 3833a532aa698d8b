using Plm.Workflow.Engine;
using Plm.Workflow.V1;

namespace Plm.Workflow.Storage;

/// <summary>The messages in users' inboxes.</summary>
internal static class NotificationStore
{
    public static Task AddAsync(Session session, long processId, List<Notify> notices) =>
        notices.Count == 0 ? Task.CompletedTask : session.ExecuteAsync($"""
            INSERT INTO notifications (recipient, text, process_id, create_time)
            SELECT *, {processId}, {session.Now}
            FROM unnest({notices.Column(n => n.User)}, {notices.Column(n => n.Text)})
            """);

    /// <summary>For what no process tells of.</summary>
    public static Task AddAsync(Session session, string[] users, string objectNumber, string text) =>
        session.ExecuteAsync($"""
            INSERT INTO notifications (recipient, about, text, create_time)
            SELECT unnest({users}), {objectNumber}, {text}, {session.Now}
            """);

    /// <summary>The same for those who have not had this message in the last hour. It returns them.</summary>
    public static Task<List<string>> AddOnceAsync(
        Session session, string[] users, string objectNumber, string text, long? commentId) => session.QueryAsync(
        $"""
        INSERT INTO notifications (recipient, about, text, create_time, comment_id)
        SELECT name, {objectNumber}, {text}, {session.Now}, nullif({commentId ?? 0}, 0) FROM unnest({users}) AS name
        WHERE NOT EXISTS (SELECT FROM notifications WHERE recipient = name AND about = {objectNumber} AND text = {text}
          AND coalesce(comment_id, 0) = {commentId ?? 0} AND create_time > {session.Now.AddHours(-1)})
        RETURNING recipient
        """,
        row => row.Text("recipient"));

    public static Task RemoveCommentAsync(Session session, long commentId) =>
        session.ExecuteAsync($"DELETE FROM notifications WHERE comment_id = {commentId}");

    public static Task<List<Notification>> ListAsync(Session session, Page page) =>
        session.QueryAsync(
            $"""
            SELECT n.*, coalesce(about, object_number) AS object_number
            FROM notifications n LEFT JOIN processes ON processes.id = process_id
            WHERE recipient = {session.Call.User} AND n.id > {page.AfterId} ORDER BY n.id LIMIT {page.Size + 1}
            """,
            row => new Notification
            {
                Id = row.Id("id"),
                ProcessId = row.Id("process_id"),
                ObjectNumber = row.Text("object_number"),
                Text = row.Text("text"),
                CreateTime = row.Time("create_time"),
            });

    public static Task<int> DismissAsync(Session session, long[] ids, bool all) => session.ExecuteAsync(
        $"DELETE FROM notifications WHERE recipient = {session.Call.User} AND ({all} OR id = ANY({ids}))");
}
