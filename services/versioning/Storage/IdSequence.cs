namespace Plm.Versioning.Storage;

/// <summary>Ids for masters, versions and iterations, drawn ahead of a bulk insert.</summary>
internal sealed class IdSequence(Queue<long> drawn)
{
    public static async Task<IdSequence> DrawAsync(Session session, int count)
    {
        var drawn = await session.QueryAsync(
            $"SELECT nextval('ids') AS id FROM generate_series(1, {count})", row => row.Id("id"));
        return new(new(drawn));
    }

    public MasterId NextMaster() => new(drawn.Dequeue());

    public VersionId NextVersion() => new(drawn.Dequeue());

    public IterationId NextIteration() => new(drawn.Dequeue());
}
