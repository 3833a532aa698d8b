using System.Globalization;
using Plm.Workflow.V1;

namespace Plm.Workflow.Storage;

/// <summary>Who stands in for whom on which days. Days are those of UTC.</summary>
internal static class DelegationStore
{
    public const string DayForm = "yyyy-MM-dd";

    public static DateOnly Today(Session session) => DateOnly.FromDateTime(session.Now.UtcDateTime);

    public static Task<List<Delegation>> InForceAsync(Session session, string[] users) =>
        QueryAsync(session, $"user_name = ANY({users}) AND {Today(session)} BETWEEN first_day AND last_day");

    public static Task<List<Delegation>> OverlappingAsync(
        Session session, string user, DateOnly first, DateOnly last) =>
        QueryAsync(session, $"user_name = {user} AND first_day <= {last} AND last_day >= {first}");

    /// <summary>Those that have not ended, and that the caller has a part in. Administrators get all.</summary>
    public static Task<List<Delegation>> ListAsync(Session session) => QueryAsync(session, $"""
        last_day >= {Today(session)} AND ({session.Call.IsAdministrator} OR {session.Call.User} IN (user_name, deputy))
        """);

    /// <summary>Those of one deputy that have not ended.</summary>
    public static Task<List<Delegation>> OfDeputyAsync(Session session, string deputy) =>
        QueryAsync(session, $"deputy = {deputy} AND last_day >= {Today(session)}");

    public static Task SetDeputyAsync(Session session, long id, string deputy) =>
        session.ExecuteAsync($"UPDATE delegations SET deputy = {deputy} WHERE id = {id}");

    public static async Task<Delegation> AddAsync(
        Session session, string user, string deputy, DateOnly first, DateOnly last)
    {
        var added = await session.QueryAsync(
            $"INSERT INTO delegations VALUES (DEFAULT, {user}, {deputy}, {first}, {last}) RETURNING *", Read);
        return added[0];
    }

    /// <summary>Null when there is none with that id, or it is not the caller's to remove.</summary>
    public static async Task<Delegation?> RemoveAsync(Session session, long id)
    {
        var removed = await session.QueryAsync(
            $"""
            DELETE FROM delegations
            WHERE id = {id} AND ({session.Call.IsAdministrator} OR user_name = {session.Call.User}) RETURNING *
            """,
            Read);
        return removed.FirstOrDefault();
    }

    private static Task<List<Delegation>> QueryAsync(Session session, Sql condition) =>
        session.QueryAsync($"SELECT * FROM delegations WHERE {condition} ORDER BY first_day, id", Read);

    private static Delegation Read(Row row) => new()
    {
        Id = row.Id("id"),
        User = row.Text("user_name"),
        Deputy = row.Text("deputy"),
        FirstDay = row.Get<DateOnly>("first_day").ToString(DayForm, CultureInfo.InvariantCulture),
        LastDay = row.Get<DateOnly>("last_day").ToString(DayForm, CultureInfo.InvariantCulture),
    };
}
