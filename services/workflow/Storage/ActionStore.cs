using Plm.Workflow.Templates;

namespace Plm.Workflow.Storage;

/// <summary>The actions that administrators have registered.</summary>
internal static class ActionStore
{
    /// <summary>By name, with the built-in actions first.</summary>
    public static async Task<Dictionary<string, ActionHook>> AllAsync(Session session)
    {
        var registered = await session.QueryAsync(
            $"SELECT * FROM actions ORDER BY name",
            row => new ActionHook(
                row.Text("name"),
                row.Text("address"),
                TimeSpan.FromSeconds(row.Get<int>("deadline_seconds")),
                row.Get<string[]>("events")));
        return ActionHook.BuiltIn.Concat(registered).ToDictionary(action => action.Name);
    }

    public static Task DeleteAsync(Session session, string name) =>
        session.ExecuteAsync($"DELETE FROM actions WHERE name = {name}");

    public static Task SaveAsync(Session session, ActionHook action) => session.ExecuteAsync($"""
        INSERT INTO actions
        VALUES ({action.Name}, {action.Address}, {(int)action.Deadline.TotalSeconds}, {action.Events})
        ON CONFLICT (name) DO UPDATE
        SET address = excluded.address, deadline_seconds = excluded.deadline_seconds, events = excluded.events
        """);
}
