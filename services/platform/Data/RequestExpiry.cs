using Serilog;

namespace Plm.Platform.Data;

/// <summary>Forgets the answers to old request ids.</summary>
internal sealed class RequestExpiry(Database database, ILogger log) : Worker(new Signal(), TimeSpan.FromHours(1), log)
{
    protected override Task WorkAsync(Call call) => database.WriteAsync(
        call,
        session => session.ExecuteAsync($"DELETE FROM requests WHERE time < {session.Now - RequestLog.Retention}"));
}
