namespace Plm.Tests.Change;

/// <summary>All that a variance names knows of it.</summary>
public sealed class VarianceReachTests
{
    [Theory]
    [InlineData("--stand-in ~U", "stand-in")]
    [InlineData("--context ~U --serial 1-9", "end item")]
    public async Task What_a_variance_names_lists_it_and_is_kept_until_it_ends(string options, string role)
    {
        var scene = await DraftSteps.OpenAsync("create ~U");
        await scene.OpenAsync("DV", "deviation");
        await scene.RunAsync($"change affect ~DV ~X {options}");
        await scene.ApproveAsync("DV");

        Assert.Contains($"the {role} of a variance", await scene.RefusalOfAsync("delete ~U"));
        Assert.Matches($"DV +approved +{role}", scene.Plain(await scene.RunAsync("change list ~U")));
        await scene.RunAllAsync("state set resolved ~DV", "delete ~U");
    }

    [Fact]
    public async Task The_end_item_of_a_variances_own_ranges_is_kept()
    {
        var scene = await DraftSteps.OpenAsync("create ~U");
        await scene.OpenAsync("DV", "deviation", "X");
        await scene.RunAsync("effectivity set ~DV --context ~U --serial 1-9");

        Assert.Contains("DV", await scene.RefusalOfAsync("delete ~U"));
    }

    [Fact]
    public async Task A_flat_bom_tells_of_the_variances_that_hold()
    {
        var scene = await DraftSteps.OpenAsync();
        await scene.OpenAsync("DV", "deviation");
        await scene.RunAsync("change affect ~DV ~X ~A --context ~T --serial 1-9 --stand-in ~Z");
        await scene.ApproveAsync("DV");
        const string Bom = "bom ~T --flat --context ~T --serial";

        Assert.Matches("X .*variance DV .*stand-in Z", scene.Plain(await scene.RunAsync($"{Bom} 5")));
        Assert.Matches("X,.*variance DV", scene.Plain(await scene.RunAsync($"{Bom} 5 --format csv")));
        Assert.Contains("A has the variance DV", await scene.RemarksAsync($"{Bom} 5"));
        Assert.DoesNotContain("variance", await scene.RunAsync($"{Bom} 10"));
    }

    [Theory]
    [InlineData("")]
    [InlineData(" --affects ~A")]
    public async Task A_variance_with_no_units_affects_every_revision_that_units_have(string options)
    {
        var scene = await DraftSteps.WithLaterRevisionAsync("line set ~A ~X --quantity 2");
        await scene.RunAsync($"change create --number ~DV --title Odd --type deviation{options}");

        await scene.RunAsync("change affect ~DV ~A --expires 2099-03-31");
        await scene.ApproveAsync("DV");

        Assert.Equal("A:variance B:variance", await scene.IndicatorsAsync("A"));
        Assert.DoesNotContain("leaves out", await scene.RemarksAsync("change show ~DV"));
    }

    [Fact]
    public async Task A_variance_for_some_units_of_a_drawing_names_its_revision()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.RunAllAsync("change add ~CN ~A --context ~T --serial 100-", "change add ~CN ~Dwg");
        await scene.ApproveAsync("CN");
        await scene.OpenAsync("DV", "deviation");
        const string Affect = "change affect ~DV ~Dwg --context ~T --serial 10-20";

        Assert.Contains("several released revisions: A, B", await scene.RefusalOfAsync(Affect));
        await scene.RunAsync($"{Affect} --revision A");
        Assert.DoesNotContain("leaves out", await scene.RemarksAsync("change submit ~DV"));
    }

    [Fact]
    public async Task A_variance_with_no_units_affects_every_released_revision_of_a_drawing()
    {
        var scene = await PreviewSteps.OpenWithDrawingAsync();
        await scene.RunAllAsync("change add ~CN ~A --context ~T --serial 100-", "change add ~CN ~Dwg");
        await scene.ApproveAsync("CN");

        await scene.RunAsync("change create --number ~DV --title Odd --type deviation --affects ~Dwg");
        await scene.ApproveAsync("DV");

        Assert.Equal("A:variance B:variance", await scene.IndicatorsAsync("Dwg"));
    }

    [Theory]
    [InlineData("change address ~DV ~PR")]
    [InlineData("change affect ~DV ~A --revision B --expires 2099-03-31")]
    [InlineData("change affect ~DV ~A --revision B --context ~T --serial 1-999")]
    public async Task A_variance_warns_of_a_revision_that_its_units_have_and_that_it_leaves_out(string command)
    {
        var scene = await DraftSteps.WithLaterRevisionAsync("line set ~A ~X --quantity 2");
        await scene.RunAllAsync(
            "change create --number ~PR --title Odd --type problem-report --affects ~A",
            "change create --number ~DV --title Odd --type deviation", command);

        Assert.Contains("DV leaves out A A", await scene.RemarksAsync("change submit ~DV"));
    }
}
