using Google.Protobuf.WellKnownTypes;
using Plm.Versioning.V1;

namespace Plm.Versioning.Reservations;

/// <summary>What one reservation at a time can be held on.</summary>
internal readonly record struct Slot(long MasterId, string Type);

internal sealed record Hold(
    Slot Slot, string Holder, DateTimeOffset Until, bool Enforced, bool AdminOverride, bool WorkflowOverride)
{
    public string Describe() => $"{Holder} has reserved it until {Until.UtcDateTime:s}Z";

    public Reservation ToMessage(string number) => new()
    {
        Object = new ObjectRef { Number = number },
        Type = Slot.Type,
        Holder = Holder,
        ExpireTime = Until.ToTimestamp(),
        Enforced = Enforced,
        AdminOverride = AdminOverride,
        WorkflowOverride = WorkflowOverride,
    };
}

internal static class ReservationStore
{
    public static Task<List<Hold>> LiveAsync(Session session, Sql condition) => session.QueryAsync(
        $"""
        SELECT * FROM reservations WHERE expire_time > {session.Clock.GetUtcNow()} AND {condition}
        ORDER BY master_id, type
        """,
        row => new Hold(
            new Slot(row.Id("master_id"), row.Text("type")),
            row.Text("holder"),
            row.Get<DateTimeOffset>("expire_time"),
            row.Flag("enforced"),
            row.Flag("admin_override"),
            row.Flag("workflow_override")));

    public static async Task<Dictionary<Slot, Hold>> LiveAsync(Session session, IEnumerable<Slot> slots) =>
        (await LiveAsync(session, Among([.. slots]))).ToDictionary(hold => hold.Slot);

    public static Task PutAsync(Session session, List<Hold> holds) => session.ExecuteAsync($"""
        INSERT INTO reservations SELECT * FROM unnest({holds.Column(h => h.Slot.MasterId)},
          {holds.Column(h => h.Slot.Type)}, {holds.Column(h => h.Holder)}, {holds.Column(h => h.Until)},
          {holds.Column(h => h.Enforced)}, {holds.Column(h => h.AdminOverride)},
            {holds.Column(h => h.WorkflowOverride)})
        ON CONFLICT (master_id, type) DO UPDATE SET holder = excluded.holder, expire_time = excluded.expire_time,
          enforced = excluded.enforced, admin_override = excluded.admin_override,
          workflow_override = excluded.workflow_override
        """);

    public static Task DeleteAsync(Session session, List<Slot> slots) =>
        session.ExecuteAsync($"DELETE FROM reservations WHERE {Among(slots)}");

    private static Sql Among(List<Slot> slots) =>
        $"(master_id, type) IN (SELECT * FROM unnest({slots.Column(s => s.MasterId)}, {slots.Column(s => s.Type)}))";
}
