using System.Collections.Concurrent;
using Plm.Platform.Telemetry;
using Serilog;

namespace Plm.Platform.Operations;

/// <summary>Keeps the service's figures at hand, so that a scrape costs the database nothing.</summary>
internal sealed class Gauges(ServiceModule module, Inspector inspector, ILogger log)
    : Worker(new Signal(), TimeSpan.FromSeconds(10), log)
{
    private readonly ConcurrentDictionary<string, long> _figures = new();

    protected override async Task WorkAsync(Call call)
    {
        if (!Metrics.AreWatched)
        {
            return;
        }

        Keep(await inspector.CountAsync(call), Metrics.Watch);
        Keep(await inspector.TotalAsync(call), Metrics.WatchTotal);
    }

    private void Keep(Dictionary<string, long> figures, Action<string, string, Func<long>> watch)
    {
        foreach (var (name, value) in figures)
        {
            if (_figures.TryAdd(name, value))
            {
                watch(name, module.Name, () => _figures[name]);
            }

            _figures[name] = value;
        }
    }
}
