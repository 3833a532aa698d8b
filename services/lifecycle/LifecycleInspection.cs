using Plm.Lifecycle.Signatures;
using Plm.Platform.Events;
using Plm.Platform.Operations;

namespace Plm.Lifecycle;

/// <summary>Every signature holds, and each version is in the state in which its history ends.</summary>
internal sealed class LifecycleInspection(
    Database database, Signing signing, VersioningPeer versioning, Followers followers)
    : Inspection
{
    public override async IAsyncEnumerable<string> FindFaultsAsync(Call call)
    {
        var ids = await database.QueryAsync(call, $"SELECT id FROM signatures ORDER BY id", row => row.Id("id"));
        foreach (var id in ids)
        {
            var faults = await database.ReadAsync(call, async session =>
                await SignatureStore.GetAsync(session, id) is { } stored
                    ? (await signing.VerifyAsync(session, stored)).Faults : ["What it signs is gone."]);
            foreach (var fault in faults)
            {
                yield return $"Signature {id}: {fault}";
            }
        }

        for (
            var after = 0L; await StatesAsync(
                call, $"version_id > {after}") is { Count: > 0 } states; after = states.Keys.Max())
        {
            var suspects = (await versioning.FindAsync(call, states.Keys)).FindAll(one => one.State != states[one.Id]);
            if (suspects.Count == 0)
            {
                continue;
            }

            // One that stands still while history catches up, and still differs, is not merely ahead of it.
            await followers.CatchUpAsync(call);
            var settled = await StatesAsync(call, $"version_id = ANY({suspects.Column(one => one.Id)})");
            foreach (var one in (await versioning.FindAsync(call, settled.Keys)).Where(now =>
                now.State != settled[now.Id]
                    && suspects.Exists(then => (then.Id, then.Etag) == (now.Id, now.Etag))))
            {
                yield return $"{one.Label} is {one.State}, and its history ends in {settled[one.Id]}.";
            }
        }
    }

    private async Task<Dictionary<long, string>> StatesAsync(Call call, Sql condition) => (await database.QueryAsync(
        call,
        $"""
        SELECT DISTINCT ON (version_id) version_id, state FROM history WHERE {condition} AND NOT rolled_back
        ORDER BY version_id, event_position DESC LIMIT 10000
        """,
        row => (row.Id("version_id"), row.Text("state")))).ToDictionary();
}
