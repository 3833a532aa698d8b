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

    [Fact]
    public async Task An_import_under_a_notice_marks_what_it_affects_and_its_results()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "A B 1");
        await scene.OpenAsync("CN");

        await scene.Admin.Imports.ImportBomAsync(
            new(scene.File("parent,number,qty\n~A,~New,1\n")) { Notice = scene.Ref("CN") });

        await UntilAsync("A is marked", async () => await scene.IndicatorsAsync("A") == "A:pending B:resulting");
        await UntilAsync("New is marked", async () => await scene.IndicatorsAsync("New") == "A:resulting");
    }

    [Fact]
    public async Task Addressing_a_report_later_takes_over_what_it_affects_and_the_list_comes_in_pages()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "A B 1");
        await scene.OpenAsync("PR", "problem-report", "B");
        await scene.OpenAsync("CN");

        await scene.RunAsync("change address ~CN ~PR");

        Assert.Equal("A:pending", await scene.IndicatorsAsync("B"));
        var request = new Plm.Change.V1.ListChangesRequest { Object = scene.Ref("B"), PageSize = 1 };
        Assert.Single((await scene.Admin.Changes.ListChangesAsync(request)).Mentions);
        var all = await Pages.CollectAsync(request, scene.Admin.Changes.ListChangesAsync, page => page.Mentions);
        Assert.Equal(["PR", "CN"], all.Select(one => scene.Plain(one.Change.Number)));
    }
}
