using Serilog;

namespace Plm.Versioning.Storage;

/// <summary>Clears away the touches that every replica's cache has either seen or outlived.</summary>
internal sealed class TouchExpiry(Database database, ILogger log)
    : Worker(new Signal(), RevisionCache.LongestPause, log)
{
    protected override Task WorkAsync(Call call) =>
        database.WriteAsync(call, session => TouchStore.DeleteOlderThanAsync(session, 6 * RevisionCache.LongestPause));
}
