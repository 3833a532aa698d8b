namespace Plm.Platform.Data;

/// <summary>
/// Tells whether a replica of release 0.1.0 serves beside this one. Such a replica uses its database every few seconds,
/// so it always has connections, and it names them plm-SERVICE.
/// </summary>
public static class EarlierRelease
{
    public static Task<bool> IsServingAsync(Session session) => session.ScalarAsync<bool>($"""
        SELECT EXISTS (
          SELECT FROM pg_stat_activity
          WHERE datname = current_database() AND application_name = 'plm-' || current_schema())
        """);
}
