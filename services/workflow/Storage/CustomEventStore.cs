using Plm.Workflow.Templates;

namespace Plm.Workflow.Storage;

/// <summary>The kinds of event that administrators have declared.</summary>
internal static class CustomEventStore
{
    public static Task<List<CustomEvent>> AllAsync(Session session) =>
        session.QueryAsync(
            $"SELECT * FROM custom_events ORDER BY name",
            row => new CustomEvent(row.Text("name"), row.Get<string[]>("raised_by")));

    public static Task DeleteAsync(Session session, string name) =>
        session.ExecuteAsync($"DELETE FROM custom_events WHERE name = {name}");

    public static Task SaveAsync(Session session, CustomEvent declared) => session.ExecuteAsync($"""
        INSERT INTO custom_events VALUES ({declared.Name}, {declared.RaisedBy})
        ON CONFLICT (name) DO UPDATE SET raised_by = excluded.raised_by
        """);
}
