using Plm.Platform.Events;
using Plm.Workflow.Storage;
using Plm.Workflow.V1;

namespace Plm.Workflow.Tasks;

/// <summary>Lets users say who gets their new work items while they are away.</summary>
internal static class Delegations
{
    /// <summary>The caller, or for an administrator whoever they name.</summary>
    public static string UserFor(Call call, string given)
    {
        var user = given.Trim().ToLowerInvariant();
        if (user.Length == 0 || user == call.User)
        {
            return call.User;
        }

        return call.IsAdministrator
            ? user
            : throw new RefusalException(ErrorReason.NotAuthorized, "Only administrators act for other users.");
    }

    public static async Task<Delegation> AddAsync(Session session, Peers peers, Delegation given)
    {
        var first = ParseDay("the first day", given.FirstDay);
        var last = ParseDay("the last day", given.LastDay);
        if (last < first || last < DelegationStore.Today(session))
        {
            throw Refuse.Field("the last day", "neither before the first nor in the past", given.LastDay);
        }

        var distinct = await peers.RequireUsersAsync(session.Call, [UserFor(session.Call, given.User), given.Deputy]);
        if (distinct is not [var user, var deputy])
        {
            throw Refuse.Invalid("Nobody is their own deputy.");
        }

        await session.LockAsync($"delegations:{user}");
        if (await DelegationStore.OverlappingAsync(session, user, first, last) is [var other, ..])
        {
            throw new RefusalException(
                ErrorReason.AlreadyExists, $"{other.Deputy} stands in from {other.FirstDay} to {other.LastDay}.")
            {
                Remedy = $"Remove delegation {other.Id} first.",
            };
        }

        var added = await DelegationStore.AddAsync(session, user, deputy, first, last);
        await session.LogAsync("created", [SubjectOf(added)]);
        return added;
    }

    public static async Task RemoveAsync(Session session, long id)
    {
        var removed = await DelegationStore.RemoveAsync(session, id)
            ?? throw Refuse.NotFound("delegation of yours", $"{id}");
        await session.LogAsync("deleted", [SubjectOf(removed)]);
    }

    public static async Task ChangeDeputyAsync(Session session, Delegation delegation, string deputy)
    {
        await DelegationStore.SetDeputyAsync(session, delegation.Id, deputy);
        await session.LogAsync("modified", [SubjectOf(new(delegation) { Deputy = deputy })]);
    }

    private static DateOnly ParseDay(string field, string text) =>
        DateOnly.TryParseExact(text.Trim(), DelegationStore.DayForm, out var day)
            ? day
            : throw Refuse.Field(field, "a day such as 2027-01-31", text);

    private static Subject SubjectOf(Delegation delegation) => new()
    {
        Id = delegation.Id,
        Type = "delegation",
        Number = delegation.User,
        Details = { ["deputy"] = delegation.Deputy, ["days"] = $"{delegation.FirstDay}..{delegation.LastDay}" },
    };
}
