namespace Plm.Platform.Events;

/// <summary>
/// After a restore, new events take the positions of those that the backup lacks, while the broker may still hold the
/// old ones' messages. So a message names the log that it came from, by what no restore keeps: plm restore makes a new
/// table, and PostgreSQL's own recovery starts a new server.
/// </summary>
internal static class LogIdentity
{
    public static Sql Expression =>
        $"'events'::regclass::oid::text || '-' || extract(epoch FROM pg_postmaster_start_time())::text";
}
