using Plm.Platform.Events;
using Plm.Versioning.Objects;
using Plm.Versioning.V1;

namespace Plm.Versioning.Stamps;

/// <summary>Indicators only describe a version, so setting them leaves its etag alone.</summary>
internal static class IndicatorStore
{
    public static async Task SetAsync(Session session, IList<Indicated> given)
    {
        var masterIds = await VersionStore.FindMastersAsync(
            session, given.Column(one => ObjectRef.ToVersion(one.VersionId)), forWrite: true);
        await session.ExecuteAsync($"""
            UPDATE versions SET indicators = string_to_array(new.names, ' ')
            FROM unnest({given.Column(one => one.VersionId)}, {given.Column(one => string.Join(' ', one.Indicators))})
              AS new (id, names)
            WHERE versions.id = new.id
            """);
        var changed = (await VersionStore.LoadAsync(session, masterIds, viewer: ""))
            .IntersectBy(given.Select(one => one.VersionId), version => version.Id);
        await session.LogAsync(
            "indicators-changed",
            changed.Select(
                version => new Subject(version.ToSubject())
                {
                    Details = { ["indicators"] = string.Join(',', version.Indicators) },
                }));
    }

    public static Task<List<long>> MastersAsync(Session session) =>
        session.QueryAsync(
            $"SELECT DISTINCT master_id FROM versions WHERE indicators <> ARRAY[]::text[]", row => row.Id("master_id"));
}
