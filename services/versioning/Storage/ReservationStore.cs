namespace Plm.Versioning.Storage;

/// <summary>Reservations. Those that have expired are never returned.</summary>
internal static class ReservationStore
{
    public static async Task<Dictionary<Slot, Hold>> OnAsync(Session session, List<Slot> slots) =>
        (await ListAsync(session, Among(slots))).ToDictionary(hold => hold.Slot);

    /// <summary>The enforced ones on some objects that are not the caller's.</summary>
    public static Task<List<Hold>> EnforcedByOthersAsync(Session session, List<Version> versions) =>
        ListAsync(session, $"enforced AND holder <> {session.Call.User} AND master_id = ANY({versions.MasterIds()})");

    /// <summary>An empty list or type leaves that open.</summary>
    public static Task<List<Hold>> MatchingAsync(
        Session session, List<Version> objects, string[] holders, string type) =>
        ListAsync(session, $"""
            ({objects.Count == 0} OR master_id = ANY({objects.MasterIds()}))
            AND ({holders.Length == 0} OR holder = ANY({holders})) AND {type} IN ('', type)
            """);

    public static Task PutAsync(Session session, List<Hold> holds) => session.ExecuteAsync($"""
        INSERT INTO reservations SELECT * FROM unnest({holds.Column(h => h.Slot.MasterId.Value)},
          {holds.Column(h => h.Slot.Type)}, {holds.Column(h => h.Holder)}, {holds.Column(h => h.Until)},
          {holds.Column(h => h.Enforced)}, {holds.Column(h => h.AdminOverride)},
          {holds.Column(h => h.WorkflowOverride)})
        ON CONFLICT (master_id, type) DO UPDATE SET holder = excluded.holder, expire_time = excluded.expire_time,
          enforced = excluded.enforced, admin_override = excluded.admin_override,
          workflow_override = excluded.workflow_override
        """);

    public static Task DeleteAsync(Session session, List<Slot> slots) =>
        session.ExecuteAsync($"DELETE FROM reservations WHERE {Among(slots)}");

    private static Task<List<Hold>> ListAsync(Session session, Sql condition) => session.QueryAsync(
        $"""
        SELECT * FROM reservations WHERE expire_time > {session.Clock.GetUtcNow()} AND {condition}
        ORDER BY master_id, type
        """,
        row => new Hold(
            new Slot(row.MasterId("master_id"), row.Text("type")),
            row.Text("holder"),
            row.Get<DateTimeOffset>("expire_time"),
            row.Flag("enforced"),
            row.Flag("admin_override"),
            row.Flag("workflow_override")));

    private static Sql Among(List<Slot> slots) => $"""
        (master_id, type) IN (SELECT * FROM unnest({slots.Column(s => s.MasterId.Value)}, {slots.Column(s => s.Type)}))
        """;
}
