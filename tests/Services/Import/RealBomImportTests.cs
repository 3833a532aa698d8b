using Plm.Platform.Events;

namespace Plm.Tests.Import;

/// <summary>The public files beside the repository.</summary>
public sealed class RealBomImportTests
{
    [Fact]
    public async Task The_next_jetson_revision_adds_three_removes_four_and_changes_four_quantities()
    {
        var scene = await Scene.OnAsync();
        var first = RealBomRequest("jetson-baseboard-rev1.4.6.csv");
        var next = RealBomRequest("jetson-baseboard-rev1.4.7.csv");
        await scene.Admin.Imports.ImportBomAsync(new(first) { Root = scene["~J"] });

        var answer = await scene.Admin.Imports.ImportBomAsync(new(next) { Root = scene["~J"] });

        Assert.Equal((3, 4, 4), (answer.LinesAdded, answer.LinesRemoved, answer.QuantitiesChanged));
    }
}
