using Plm.Tests.Access;

namespace Plm.Tests.Cluster;

/// <summary>What the services do in one process, they do on a cluster of two replicas.</summary>
public sealed class ClusterTests
{
    public static IEnumerable<TheoryDataRow<string>> Rows => Scenarios.Rows(alone: false);

    public static TheoryData<string> AccessFiles => [.. ScenarioTests.Files];

    [Theory, MemberData(nameof(Rows))]
    public Task A_scenario_holds(string scenario) => Scenarios.RunOnClusterAsync(scenario);

    [Theory, MemberData(nameof(AccessFiles))]
    public Task Every_way_of_asking_for_access_agrees(string file) =>
        new ScenarioTests().Has_access_check_filter_explain_and_who_can_agree(file, Serving.Cluster);
}

[Collection(typeof(Alone))]
public sealed class AloneOnClusterTests
{
    public static IEnumerable<TheoryDataRow<string>> Rows => Scenarios.Rows(alone: true);

    [Theory, MemberData(nameof(Rows))]
    public Task A_scenario_holds(string scenario) => Scenarios.RunOnClusterAsync(scenario);
}
