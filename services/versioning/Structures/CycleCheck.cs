using Plm.Versioning.Objects;

namespace Plm.Versioning.Structures;

/// <summary>
/// Keeps any part from containing itself. It looks at the last iteration and the working copy of every revision at
/// once, so no configuration and no later check-in can close a loop.
/// </summary>
internal sealed class CycleCheck(Finder finder)
{
    /// <summary>Makes writes that add lines take turns. It comes before any other lock.</summary>
    public static Task TakeTurnAsync(Session session) => session.LockAsync("structure");

    /// <summary>
    /// Checks iterations whose content comes from the past, when what it names may have been deleted since.
    /// </summary>
    public async Task VerifyRestoredAsync(Session session, List<ObjectVersion> iterations)
    {
        var ids = iterations.Column(iteration => iteration.IterationId);
        var broken = await session.ScalarAsync<long>($"""
            SELECT iteration_id FROM lines JOIN masters m ON m.id = ANY(child_id || substitute_ids)
            WHERE iteration_id = ANY({ids}) AND m.number_key IS NULL
            UNION ALL SELECT links.iteration_id FROM links JOIN masters m ON m.id = document_id
            LEFT JOIN versions v ON v.id = document_version_id
            WHERE links.iteration_id = ANY({ids}) AND (m.number_key IS NULL OR v.delete_time IS NOT NULL)
            """);
        if (iterations.Find(iteration => iteration.IterationId == broken) is { } version)
        {
            throw Refuse.Cannot(
                ErrorReason.WrongState, "restore that content to", version, "it names something deleted");
        }

        await VerifyAsync(session, iterations);
    }

    /// <summary>Checks what the transaction has written to these parents.</summary>
    public async Task VerifyAsync(Session session, IEnumerable<ObjectVersion> parents)
    {
        foreach (var alike in parents.GroupBy(parent => parent.Sandbox, parent => parent.IdentityId))
        {
            await VerifyAsync(session, [.. alike], alike.Key);
        }
    }

    /// <summary>Within a sandbox, its copies' lines count as well. Outside, they count from their check-in.</summary>
    private async Task VerifyAsync(Session session, long[] parentMasterIds, string sandbox)
    {
        var owner = sandbox.Length == 0 ? Sql.Of($"part.id") : Sql.Of($"""
            ANY(part.id || ARRAY(SELECT id FROM masters WHERE original_master_id = part.id AND original_master_id <> 0
                AND sandbox = {sandbox} AND number_key IS NOT NULL))
            """);
        // OFFSET 0 keeps each step on the indexes, even when the statistics predate a large import.
        Sql children = $"""
            LATERAL (
              SELECT unnest(child_id || substitute_ids) AS child_id FROM versions
              JOIN lines ON lines.iteration_id = ANY(ARRAY[versions.iteration_id, working_iteration_id])
              WHERE master_id = {owner} AND delete_time IS NULL OFFSET 0) AS line
            """;
        var edges = await session.QueryAsync(
            $"""
            WITH RECURSIVE part (id) AS (SELECT unnest({parentMasterIds}) UNION SELECT child_id FROM part, {children})
            SELECT DISTINCT id, child_id FROM part, {children}
            """,
            row => (Parent: row.Id("id"), Child: row.Id("child_id")));
        var childrenOf = edges.ToLookup(edge => edge.Parent, edge => edge.Child);
        if (new Topology<long>(parentMasterIds, id => childrenOf[id]).Cycle is { Count: > 0 } cycle)
        {
            var numbers = await finder.ReadableNumbersAsync(session, cycle);
            var path = cycle.ConvertAll(id => numbers.GetValueOrDefault(id, "(restricted)"));
            throw new RefusalException(
                ErrorReason.Cycle, $"{path[0]} would contain itself: {string.Join(" > ", path)}.")
            {
                Subject = path[0],
            };
        }
    }
}
