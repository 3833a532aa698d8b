using Plm.Workflow.Engine;
using Plm.Workflow.Model;

namespace Plm.Workflow.Storage;

/// <summary>An index of the items in processes' states, by which to find them for an assignee.</summary>
internal static class WorkItemStore
{
    public static Task MirrorAsync(Session session, ProcessRecord process, List<Item> changed) =>
        changed.Count == 0 ? Task.CompletedTask : session.ExecuteAsync($"""
            INSERT INTO work_items (number, assignee, is_open, due_time, process_id, create_time)
            SELECT *, {process.Id}, {session.Now} FROM unnest({changed.Column(item => item.Number)},
              {changed.Column(item => item.Assignee)}, {changed.Column(item => item.IsOpen)},
              {changed.Column(item => process.State[item.Node].Due?.ToUniversalTime())})
            ON CONFLICT (process_id, number) DO UPDATE SET is_open = excluded.is_open
            """);

    public static Task<List<ItemKey>> OfProcessesAsync(Session session, long[] processIds) =>
        QueryAsync(session, $"process_id = ANY({processIds})");

    public static async Task<ItemKey?> FindOpenAsync(Session session, long id) =>
        (await QueryAsync(session, $"id = {id} AND is_open")).FirstOrDefault();

    public static Task<List<ItemKey>> ListOpenAsync(Session session, string assignee, Page page) =>
        QueryAsync(session, $"assignee = {assignee} AND is_open AND id > {page.AfterId}", page.Size + 1);

    public static Task<List<ItemKey>> OpenOnVersionAsync(Session session, string assignee, long versionId) =>
        QueryAsync(session, $"""
            assignee = {assignee} AND is_open AND process_id IN (SELECT id FROM processes WHERE object_id = {versionId})
            """);

    public static Task<List<ItemKey>> AllOpenOnVersionAsync(Session session, long versionId) =>
        QueryAsync(session, $"is_open AND process_id IN (SELECT id FROM processes WHERE object_id = {versionId})");

    public static Task<List<long>> ProcessesAwaitingAsync(Session session, string[] assignees) => session.QueryAsync(
        $"SELECT DISTINCT process_id FROM work_items WHERE is_open AND assignee = ANY({assignees})",
        row => row.Id("process_id"));

    private static Task<List<ItemKey>> QueryAsync(Session session, Sql condition, int? limit = null) =>
        session.QueryAsync(
            $"SELECT * FROM work_items WHERE {condition} ORDER BY id LIMIT {limit}",
            row => new ItemKey(
                row.Id("id"),
                row.Id("process_id"),
                row.Get<int>("number"),
                row.Text("assignee"),
                row.Time("create_time")?.ToDateTimeOffset()));
}
