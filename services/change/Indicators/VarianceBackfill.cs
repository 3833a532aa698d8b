using Plm.Change.Storage;
using Serilog;

namespace Plm.Change.Indicators;

/// <summary>Gives versioning the numbers and ranges of the variances that release 0.1.0 approved.</summary>
internal sealed class VarianceBackfill(Database database, IndicatorKeeper indicators, ILogger log)
    : Worker(new Signal(), TimeSpan.FromSeconds(2), log)
{
    private const int MastersAtOnce = 5000;

    private bool _isDone;

    protected override TimeSpan Interval => _isDone ? TimeSpan.FromDays(1) : base.Interval;

    protected override async Task WorkAsync(Call call) =>
        _isDone = !await database.CoordinateAsync(call, MarkSomeAsync);

    /// <summary>Says whether there were any left.</summary>
    private async Task<bool> MarkSomeAsync(Session session)
    {
        var masterIds = await UnmarkedVarianceStore.TakeAsync(session, MastersAtOnce);
        await indicators.MarkVariancesAsync(session, masterIds);
        return masterIds.Count > 0;
    }
}
