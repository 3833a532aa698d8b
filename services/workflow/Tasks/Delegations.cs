using System.Globalization;
using Plm.Platform.Events;
using Plm.Workflow.V1;

namespace Plm.Workflow.Tasks;

/// <summary>Who gets a user's new work items while they are away. Days are those of UTC.</summary>
internal static class Delegations
{
    private const string DayForm = "yyyy-MM-dd";

    /// <summary>The caller, or for an administrator whoever they name.</summary>
    public static string UserFor(Call call, string given) =>
        given.Trim().ToLowerInvariant() is not { Length: > 0 } user || user == call.User
        ? call.User
        : call.IsAdministrator
        ? user
        : throw new RefusalException(ErrorReason.NotAuthorized, "Only administrators act for other users.");

    /// <summary>A deputy's own deputy does not count, and nor does one who can no longer sign in.</summary>
    public static async Task<Dictionary<string, string>> DeputiesAsync(Session session, Peers peers, string[] users)
    {
        var found = await FindAsync(
            session, $"user_name = ANY({users}) AND {Today(session)} BETWEEN first_day AND last_day");
        var able = found.Count == 0
            ? []
            : (
                await peers.ExpandAsync(
                    session.Call, [new() { Members = { found.Select(one => $"user:{one.Deputy}") } }]))[0].Members;
        return found.Where(one => able.Contains(one.Deputy)).ToDictionary(one => one.User, one => one.Deputy);
    }

    public static async Task<Delegation> AddAsync(Session session, Peers peers, Delegation given)
    {
        var (first, last) = (Day("the first day", given.FirstDay), Day("the last day", given.LastDay));
        if (last < first || last < Today(session))
        {
            throw Refuse.Field("the last day", "neither before the first nor in the past", given.LastDay);
        }

        if (await peers.RequireUsersAsync(
            session.Call, [UserFor(session.Call, given.User), given.Deputy]) is not [var user, var deputy])
        {
            throw Refuse.Invalid("Nobody is their own deputy.");
        }

        await session.LockAsync($"delegations:{user}");
        if (await FindAsync(
            session, $"user_name = {user} AND first_day <= {last} AND last_day >= {first}") is [var other, ..])
        {
            throw new RefusalException(
                ErrorReason.AlreadyExists,
                $"{other.Deputy} stands in from {other.FirstDay} to {other.LastDay}.")
            {
                Remedy = $"Remove delegation {other.Id} first.",
            };
        }

        var added = await session.QueryAsync(
            $"INSERT INTO delegations VALUES (DEFAULT, {user}, {deputy}, {first}, {last}) RETURNING *", Read);
        await LogAsync(session, "created", added[0]);
        return added[0];
    }

    public static Task<List<Delegation>> ListAsync(Session session) => FindAsync(session, $"""
        last_day >= {Today(session)} AND ({session.Call.IsAdministrator} OR {session.Call.User} IN (user_name, deputy))
        """);

    public static async Task RemoveAsync(Session session, long id)
    {
        var removed = await session.QueryAsync(
            $"""
            DELETE FROM delegations WHERE id = {id} AND ({session.Call.IsAdministrator} OR user_name =
            {session.Call.User}) RETURNING *
            """,
            Read);
        await LogAsync(
            session, "deleted", removed.FirstOrDefault() ?? throw Refuse.NotFound("delegation of yours", $"{id}"));
    }

    private static DateOnly Today(Session session) => DateOnly.FromDateTime(session.Now.UtcDateTime);

    private static DateOnly Day(string field, string text) =>
        DateOnly.TryParseExact(text.Trim(), DayForm, out var day)
            ? day
            : throw Refuse.Field(field, "a day such as 2027-01-31", text);

    private static Task LogAsync(Session session, string name, Delegation one) =>
        session.LogAsync(
            name,
            [
                new Subject
                {
                    Id = one.Id,
                    Type = "delegation",
                    Number = one.User,
                    Details = { ["deputy"] = one.Deputy, ["days"] = $"{one.FirstDay}..{one.LastDay}" },
                },
            ]);

    private static Task<List<Delegation>> FindAsync(Session session, Sql condition) =>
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
