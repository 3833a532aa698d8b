using Plm.Workflow.Engine;
using Plm.Workflow.V1;

namespace Plm.Workflow.Tasks;

/// <summary>The messages in users' inboxes.</summary>
internal static class Notifications
{
    public static Task AddAsync(Session session, long processId, List<Notify> notices) =>
        notices.Count == 0 ? Task.CompletedTask : session.ExecuteAsync($"""
            INSERT INTO notifications (recipient, text, process_id, create_time)
            SELECT *, {processId}, {session.Now}
            FROM unnest({notices.Column(n => n.User)}, {notices.Column(n => n.Text)})
            """);

    public static async Task<ListNotificationsResponse> ListAsync(Session session, Page page)
    {
        var found = await session.QueryAsync(
            $"""
            SELECT n.*, object_number FROM notifications n JOIN processes ON processes.id = process_id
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
        var (items, next) = page.Cut(found, one => Page.KeyOf(one.Id));
        return new() { Notifications = { items }, NextPageToken = next };
    }

    public static Task<int> DismissAsync(Session session, DismissNotificationsRequest request) =>
        session.ExecuteAsync($"""
            DELETE FROM notifications
            WHERE recipient = {session.Call.User} AND ({request.All} OR id = ANY({request.Ids.ToArray()}))
            """);
}
