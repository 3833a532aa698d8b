using Google.Protobuf;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Storage;

/// <summary>Ranges that held for a time. They have no end while they still hold.</summary>
internal sealed record RangePeriod(VersionId VersionId, RangeStamp Stamp, DateTimeOffset Since, DateTimeOffset? Until)
{
    public required string Author { get; init; }

    public required string Reason { get; init; }

    /// <summary>The notice or promotion request that changed them, if one did.</summary>
    public required MasterId? ChangeId { get; init; }
}

/// <summary>The ranges of versions. Earlier ones are kept, for the past.</summary>
internal static class RangeStore
{
    /// <summary>Each stamp ends the one that its version has in its scope.</summary>
    public static async Task SetAsync(
        Session session, IEnumerable<StampUpdate> updates, string comment = "", string changeNumber = "")
    {
        var rows = updates.SelectMany(one => one.Ranges, (update, stamp) => (Update: update, Stamp: stamp)).ToList();
        if (rows.Count == 0)
        {
            return;
        }

        Sql scopes = $"""
            {rows.Column(r => r.Update.VersionId.Value)}, {rows.Column(r => (int)r.Stamp.Scope.Kind)},
            {rows.Column(r => r.Stamp.Scope.EndItem.OrZero())}
            """;
        await session.ExecuteAsync($"""
            UPDATE effectivities SET until = {session.Now}
            WHERE until IS NULL AND (version_id, kind, context_id) IN (SELECT * FROM unnest({scopes}))
            """);
        await session.ExecuteAsync($"""
            INSERT INTO effectivities (version_id, kind, context_id, stamp, author, reason, since, until, change_id)
            SELECT version_id, kind, context_id, stamp, author, reason, {session.Now},
              CASE WHEN is_cleared THEN {session.Now} END,
              (SELECT id FROM masters WHERE number_key = {NameKey.Of(changeNumber)})
            FROM unnest({scopes}, {rows.Column(r => r.Stamp.ToMessage().ToByteArray())},
              {rows.Column(r => r.Update.RangeAuthor ?? session.Call.User)},
              {rows.Column(r => r.Update.RangeReason ?? comment)},
              {rows.Column(r => r.Stamp.Cause == StampCause.Cleared)})
              AS new (version_id, kind, context_id, stamp, author, reason, is_cleared)
            """);
    }

    /// <summary>
    /// The oldest first. Release 0.1.0 stored no cause, but wrote a close-off at the same instant as the range of the
    /// later revision that caused it.
    /// </summary>
    public static Task<List<RangePeriod>> HistoryAsync(Session session, long[] versionIds) => session.QueryAsync(
        $"""
        SELECT e.*, e.author IS NULL AND EXISTS (
            SELECT FROM versions later JOIN effectivities cause ON cause.version_id = later.id
            WHERE later.master_id = v.master_id AND later.view = v.view
              AND later.revision_order > v.revision_order AND v.revision_order > 0
              AND (cause.kind, cause.context_id, cause.since) = (e.kind, e.context_id, e.since)
          ) AND EXISTS (
            SELECT FROM effectivities ended
            WHERE (ended.version_id, ended.kind, ended.context_id) = (e.version_id, e.kind, e.context_id)
              AND ended.since < e.since
          ) AS is_old_close_off
        FROM effectivities e JOIN versions v ON v.id = e.version_id
        WHERE e.version_id = ANY({versionIds}) ORDER BY e.since, e.position
        """,
        ReadPeriod);

    /// <summary>Notes that view versions are not to take their upstream's ranges.</summary>
    public static Task DeclineAsync(Session session, long[] versionIds) =>
        session.ExecuteAsync($"INSERT INTO declined_ranges SELECT unnest({versionIds})");

    public static Task<List<long>> DecliningAsync(Session session, long[] versionIds) => session.QueryAsync(
        $"SELECT version_id FROM declined_ranges WHERE version_id = ANY({versionIds})", row => row.Id("version_id"));

    private static RangePeriod ReadPeriod(Row row)
    {
        var stamp = StampMessages.DecodeRanges(row.Get<byte[]>("stamp"));
        if (stamp.Cause == StampCause.Unknown)
        {
            stamp = stamp with { Cause = row.Flag("is_old_close_off") ? StampCause.ClosedOff : StampCause.Set };
        }

        return new(
            row.VersionId("version_id"), stamp, row.Get<DateTimeOffset>("since"), row.Get<DateTimeOffset?>("until"))
        {
            Author = row.Text("author"),
            Reason = row.Text("reason"),
            ChangeId = MasterId.OrNone(row.Id("change_id")),
        };
    }
}
