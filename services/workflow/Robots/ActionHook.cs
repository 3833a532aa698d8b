using Plm.Workflow.Templates;

namespace Plm.Workflow.Robots;

/// <summary>An action that robots may call, with the events that it can give besides "done".</summary>
internal sealed record ActionHook(string Name, string Address, TimeSpan Deadline, string[] Events)
{
    public static readonly TimeSpan DefaultDeadline = TimeSpan.FromSeconds(30);

    private static readonly ActionHook[] BuiltIn = BuiltInNames.Actions.Column(
        action => new ActionHook(action.Key, action.Key.Split('.')[0], TimeSpan.FromMinutes(10), action.Value));

    /// <summary>Only ours have a dot, and their address is the service that comes before it.</summary>
    public bool IsBuiltIn => IsOurs(Name);

    public static bool IsOurs(string name) => name.Contains('.');

    public static async Task<Dictionary<string, ActionHook>> AllAsync(Session session)
    {
        var registered = await session.QueryAsync($"SELECT * FROM actions ORDER BY name", row =>
            new ActionHook(
                row.Text("name"), row.Text("address"), TimeSpan.FromSeconds(row.Get<int>("deadline_seconds")),
                row.Get<string[]>("events")));
        return BuiltIn.Concat(registered).ToDictionary(action => action.Name);
    }

    public string Describe() =>
        $"{Address}, within {Deadline.TotalSeconds}s, giving {string.Join(", ", Events.Prepend(Node.Done))}";

    public Task SaveAsync(Session session) => session.ExecuteAsync($"""
        INSERT INTO actions VALUES ({Name}, {Address}, {(int)Deadline.TotalSeconds}, {Events})
        ON CONFLICT (name) DO UPDATE
        SET address = excluded.address, deadline_seconds = excluded.deadline_seconds, events = excluded.events
        """);
}
