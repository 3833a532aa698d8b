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

        foreach (var (name, value) in await inspector.CountAsync(call))
        {
            if (_figures.TryAdd(name, value))
            {
                Metrics.Watch(name, module.Name, () => _figures[name]);
            }

            _figures[name] = value;
        }
    }
}
