using Plm.Platform.Events;
using Plm.Rigs.Chaos;

namespace Plm.Tests.Guarantees;

[Collection(typeof(Alone))]
public sealed class ChaosTests
{
    [Fact]
    public async Task A_minute_of_faults_breaks_no_guarantee()
    {
        using var report = new StringWriter();

        var violations = await ChaosRun.RunAsync(seed: 1, TimeSpan.FromMinutes(1), parts: 1000, report, default);

        Assert.True(violations.Count == 0, $"{report}");
        Assert.Matches(@"[1-9]\d* faults: .*kill(?s).*\n[1-9]\d* marked writes", $"{report}");
    }
}
