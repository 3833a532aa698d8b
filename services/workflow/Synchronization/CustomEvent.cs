namespace Plm.Workflow.Synchronization;

/// <summary>A kind of event that users and other systems may raise.</summary>
internal sealed record CustomEvent(string Name, string[] RaisedBy)
{
    public static string KeyOf(string name) => $"workflow.custom-{name}";

    public static Task<List<CustomEvent>> AllAsync(Session session) =>
        session.QueryAsync(
            $"SELECT * FROM custom_events ORDER BY name",
            row => new CustomEvent(row.Text("name"), row.Get<string[]>("raised_by")));

    public string Describe() => $"raised by {string.Join(", ", RaisedBy.Prepend("administrators"))}";

    public Task SaveAsync(Session session) => session.ExecuteAsync($"""
        INSERT INTO custom_events VALUES ({Name}, {RaisedBy})
        ON CONFLICT (name) DO UPDATE SET raised_by = excluded.raised_by
        """);
}
