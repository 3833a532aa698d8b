using Plm.Platform.Events;

namespace Plm.Tests.Change;

public sealed class IndicatorTests
{
    [Theory, BothWays]
    public async Task Indicators_follow_links_and_states_and_show_in_show_bom_and_search(Serving serving)
    {
        var scene = await ChangeSteps.ReleasedAsync(serving, "A B 1");
        await scene.OpenAsync("PR", "problem-report", "B");
        await scene.OpenAsync("Waiver", "waiver", "B");
        Assert.Equal("", await scene.IndicatorsAsync("B"));
        await scene.ApproveAsync("Waiver");
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "B");

        Assert.Equal("A:pending+variance B:resulting", await scene.IndicatorsAsync("B"));
        Assert.Matches("Indicators +resulting", await scene.RunAsync("show ~B"));
        Assert.Contains("pending change; variance", await scene.RunAsync("bom ~A --state released"));
        Assert.Matches(@"\nB +A.1 [^\n]*\n$", scene.Plain(await scene.RunAsync("search ~ --indicator variance")));
        await scene.ApproveAsync("CN");
        Assert.Equal("A:variance", await scene.IndicatorsAsync("B"));
        await scene.ReassignAsync("variance", "Waiver");
        await UntilAsync("the variance is gone", async () => await scene.IndicatorsAsync("B") == "");
    }

    [Fact]
    public async Task A_hanging_change_carries_to_later_revisions_until_it_is_worked_in()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "A B 1");
        await scene.OpenAsync("Note");
        await scene.RunAsync("change hang ~Note ~B --description Chamfer");
        Assert.Equal("", await scene.IndicatorsAsync("B"));
        await scene.ApproveAsync("Note");
        await scene.ReviseAsync("B");
        await UntilAsync("it carries", async () => await scene.IndicatorsAsync("B") == "A:hanging B:hanging");

        await scene.OpenAsync("CN");
        await scene.RunAsync("change add ~CN ~B --incorporates ~Note");
        Assert.Equal("A:pending+hanging B:resulting+hanging", await scene.IndicatorsAsync("B"));
        await scene.ApproveAsync("CN");

        Assert.Equal("A:hanging", await scene.IndicatorsAsync("B"));
    }
}
