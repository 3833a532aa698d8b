namespace Plm.Versioning.Objects;

internal static class Ids
{
    public static async Task<Queue<long>> DrawAsync(Session session, int count) => new(await session.QueryAsync(
        $"SELECT nextval('ids') AS id FROM generate_series(1, {count})", row => row.Id("id")));
}
