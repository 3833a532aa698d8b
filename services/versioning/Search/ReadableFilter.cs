using Plm.Access.V1;
using Plm.Versioning.Types;

namespace Plm.Versioning.Search;

/// <summary>What the caller may read, as a condition on masters <c>m</c> and versions <c>v</c>.</summary>
internal static class ReadableFilter
{
    public static async Task<Sql> BuildAsync(Session session, AccessGate gate, TypeCatalog catalog)
    {
        var call = session.Call;
        if (call.IsService)
        {
            return $"true";
        }

        var classes = await ClassesAsync(session, catalog);
        var verdicts = await gate.DecideAsync(call, Permissions.Read, classes);
        Sql In(params ClassVerdict[] wanted)
        {
            var chosen = classes.Where((_, index) => wanted.Contains(verdicts[index])).ToList();
            return $"""
                (m.domain_id, m.type, v.state) IN (SELECT * FROM unnest({chosen.Column(c => c.DomainId)},
                  {chosen.Column(c => c.TypePath[^1])}, {chosen.Column(c => c.State)}))
                """;
        }

        if (verdicts.All(verdict => verdict == ClassVerdict.Allowed))
        {
            return $"true";
        }

        var grants = await gate.GrantsAsync(call, Permissions.Read);
        return $"""
            ({In(ClassVerdict.Allowed)}
              OR v.owner = {call.User} AND {In(ClassVerdict.IfOwnedOrGranted)}
              OR {In(ClassVerdict.IfOwnedOrGranted, ClassVerdict.IfGranted)} AND (
                v.id IN (SELECT unnest({grants.Where(grant => grant.Phase.Length == 0).Column(grant => grant.Id)}))
                OR (v.id, v.phase) IN (SELECT *
                FROM unnest({grants.Column(g => g.Id)}, {grants.Column(g => g.Phase)}))))
            """;
    }

    /// <summary>
    /// Every class that may have objects. It hops along two indexes, and so reads a row for each value.
    /// </summary>
    private static Task<List<ObjectClass>> ClassesAsync(Session session, TypeCatalog catalog) => session.QueryAsync(
        $"""
        WITH RECURSIVE kind AS (
            (SELECT domain_id, type FROM masters ORDER BY 1, 2 LIMIT 1)
            UNION ALL SELECT next.* FROM kind, LATERAL (SELECT domain_id, type FROM masters
              WHERE (domain_id, type) > (kind.domain_id, kind.type) ORDER BY 1, 2 LIMIT 1) AS next),
          stage AS (
            (SELECT state FROM versions ORDER BY 1 LIMIT 1)
            UNION ALL SELECT next.* FROM stage,
              LATERAL (SELECT state FROM versions WHERE state > stage.state ORDER BY 1 LIMIT 1) AS next)
        SELECT * FROM kind, stage
        """,
        row => new ObjectClass
        {
            DomainId = row.Id("domain_id"),
            TypePath = { catalog[row.Text("type")].Path },
            State = row.Text("state"),
        });
}
