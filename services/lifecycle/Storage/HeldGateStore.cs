using Plm.Lifecycle.Model;

namespace Plm.Lifecycle.Storage;

/// <summary>The gates of notices' reviews. They count only once the notice's stamp names the phase.</summary>
internal static class HeldGateStore
{
    public static async Task AddAsync(Session session, string phase, IEnumerable<HeldGate> gates)
    {
        foreach (var alike in gates.GroupBy(gate => string.Join(' ', gate.Reviewers)))
        {
            List<HeldGate> rows = [.. alike];
            await session.ExecuteAsync($"""
                INSERT INTO held_gates (version_id, state, lead_id, template, phase, reviewers)
                SELECT *, {phase}, {rows[0].Reviewers} FROM unnest({rows.Column(g => g.VersionId)},
                  {rows.Column(g => g.State)}, {rows.Column(g => g.LeadId)}, {rows.Column(g => g.TemplateKey)})
                """);
        }
    }

    /// <summary>The user stays a reviewer too, since a task that was opened for them still names them.</summary>
    public static Task AddSuccessorAsync(Session session, string[] phases, string user, string successor) =>
        session.ExecuteAsync($"""
            UPDATE held_gates SET reviewers = array_append(reviewers, 'user:' || {successor})
            WHERE phase = ANY({phases}) AND 'user:' || {user} = ANY(reviewers)
              AND 'user:' || {successor} <> ALL(reviewers)
            """);

    /// <summary>The gates of the reviews that the versions lead, or are held by.</summary>
    public static async Task<List<HeldGate>> AroundAsync(Session session, IEnumerable<ObjectVersion> versions)
    {
        var phases = versions.Where(one => one.Lifecycle is { Locked: true, AtGate: false })
            .Select(one => one.Lifecycle.Phase).Distinct().ToArray();
        if (phases.Length == 0)
        {
            return [];
        }

        return await session.QueryAsync(
            $"SELECT * FROM held_gates WHERE phase = ANY({phases}) ORDER BY version_id, state",
            row => new HeldGate(
                row.Id("lead_id"), row.Id("version_id"), row.Text("template"), row.Text("state"),
                row.Get<string[]>("reviewers")));
    }

    /// <summary>The gates of the review that a version leads or is held by, with the votes on their criteria.</summary>
    public static async Task<HeldGates> LoadAsync(Session session, Catalog catalog, ObjectVersion version)
    {
        var gates = await AroundAsync(session, [version]);
        var judgedIds = gates.Where(gate => gate.StateIn(catalog).Gate!.Criteria.Count > 0)
            .SelectMany(gate => new[] { gate.LeadId, gate.VersionId }).Distinct().ToArray();
        var votes = judgedIds.Length > 0
            ? await SignatureStore.InPhaseAsync(session, version.Lifecycle.Phase, judgedIds)
            : [];
        return new(catalog, gates, votes.ToLookup(vote => vote.VersionId, vote => vote.Signature));
    }
}
