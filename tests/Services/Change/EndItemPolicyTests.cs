using Plm.Versioning.V1;

namespace Plm.Tests.Change;

/// <summary>A product's team and policy hold for its units, wherever the changed part is filed.</summary>
public sealed class EndItemPolicyTests
{
    private const string Units = "--context ~PUMP --serial";

    [Theory]
    [InlineData("change-notice", $"change add ~CN ~SCREW {Units} 5-", "cy dee")]
    [InlineData("change-notice", $"change correct ~CN ~SCREW --revision A {Units} 1-", "cy dee")]
    [InlineData("deviation", $"change affect ~CN ~SCREW {Units} 5-9", "cy dee")]
    [InlineData("change-notice", "change add ~CN ~SCREW", "dee")]
    public async Task The_team_of_an_end_item_that_a_range_names_is_asked(string type, string command, string asked)
    {
        var review = await WithPumpAsync("require_notice: true", type);
        await review.AsAsync("author", command);

        await review.AsAsync("author", "change submit ~CN --approver ~dee");

        Assert.Equal($"under-review: {asked}", await review.StandingAsync());
    }

    [Fact]
    public async Task A_promotion_request_asks_the_team_of_an_end_item_that_a_range_names()
    {
        var review = await WithPumpAsync("track: fast");
        await review.Scene.RunAllAsync("revise ~SCREW", $"effectivity set ~SCREW {Units} 5-");

        var request = await review.RequestPromotionAsync("SCREW", "dee");

        Assert.Equal("under-review: cy dee", await review.StandingAsync(request));
    }

    [Theory]
    [InlineData("change-notice", "add")]
    [InlineData("deviation", "affect")]
    public async Task The_policy_of_an_end_item_fixes_the_track(string type, string link)
    {
        var review = await WithPumpAsync("track: full", type);
        await review.AsAsync("author", $"change {link} ~CN ~SCREW {Units} 5-");

        await review.AsAsync("author", "change submit ~CN");

        Assert.Equal("full", (await review.Scene.GetAsync("CN")).Attributes.GetValueOrDefault("track"));
    }

    [Theory]
    [InlineData("state set released ~SCREW")]
    [InlineData("promotion request released ~SCREW")]
    [InlineData($"effectivity set ~SCREW --revision A {Units} 1-3")]
    public async Task The_policy_of_an_end_item_requires_a_notice_for_its_ranges(string command)
    {
        var scene = (await WithPumpAsync("require_notice: true")).Scene;
        await scene.RunAllAsync("revise ~SCREW", $"effectivity set ~SCREW {Units} 5-");

        Assert.Contains("requires a change notice", await scene.RefusalOfAsync(command));
    }

    [Fact]
    public async Task A_date_range_changes_the_units_of_every_end_item_that_the_revision_has_ranges_for()
    {
        var review = await WithPumpAsync("track: fast");
        await review.Scene.RunAsync($"effectivity set ~SCREW {Units} 1-");
        await review.Scene.ApplyAsync("change_policies: [{ type: part, container: ~Pumps, require_notice: true }]");
        const string Dates = "~SCREW --revision A --date 2099-01-01..";

        Assert.Contains("requires a change notice", await review.Scene.RefusalOfAsync($"effectivity set {Dates}"));
        await review.AsAsync("author", $"change correct ~CN {Dates}");
        await review.AsAsync("author", "change submit ~CN --approver ~dee");
        Assert.Equal("under-review: cy dee", await review.StandingAsync());
    }

    [Theory]
    [InlineData($"{Units} 1-")]
    [InlineData("")]
    public async Task The_policy_of_an_end_item_refuses_a_warning_about_its_units(string units)
    {
        var review = await WithPumpAsync("refuse: [changes-built-units]");
        await review.AsAsync("author", $"change add ~CN ~SCREW {units}".TrimEnd());

        var refusal = await review.RefusedAsync("author", "change submit ~CN --approver ~dee");

        Assert.Contains("changes-built-units, which the change policy of an end item refuses", refusal);
    }

    [Fact]
    public async Task The_policy_of_an_end_item_leaves_parts_that_it_does_not_contain_alone()
    {
        var scene = (await WithPumpAsync("require_notice: true, refuse: [changes-built-units]")).Scene;
        await scene.RunAllAsync("create ~NUT", "state set released ~NUT", "revise ~NUT");

        await scene.RunAsync("state set released ~NUT");

        Assert.Equal("released", await scene.StatesAsync("NUT"));
    }

    [Fact]
    public async Task A_warning_that_a_variance_gets_during_its_review_keeps_it_from_being_approved()
    {
        var review = await WithPumpAsync("refuse: [unusable-substitute]", "deviation");
        await review.Scene.RunAllAsync("create ~NUT", "state set released ~NUT");
        await review.AsAsync("author", $"change affect ~CN ~SCREW {Units} 5-9 --stand-in ~NUT");
        await review.AsAsync("author", "change submit ~CN --approver ~cy");
        await review.Scene.RunAsync("state set obsolete ~NUT");

        await review.Scene.TryAsync("task complete --object ~CN --vote approve", review["cy"].Token);

        Assert.Equal("under-review", await review.Scene.StatesAsync("CN"));
        Assert.Contains("unusable-substitute", (await review.Scene.ProcessesAsync("CN"))[0].Incident);
        await review.AsAsync("author", "change withdraw ~CN");
        Assert.Contains("unusable-substitute", await review.RefusedAsync("author", "change submit ~CN"));
    }

    /// <summary>PUMP is in a product whose approver is cy, and uses SCREW of a library. CN is open.</summary>
    private static async Task<ReviewScene> WithPumpAsync(string policy, string type = "change-notice")
    {
        var review = await ReviewScene.CreateAsync();
        var scene = review.Scene;
        await scene.RunAllAsync(
            "folder create /~Pumps --kind product", "folder create /~Lib --kind library",
            "create ~PUMP --folder /~Pumps", "create ~SCREW --folder /~Lib");
        await scene.EditAsync("PUMP", LineOperation.Add, "SCREW");
        await scene.SetStateAsync("PUMP", "released", recursive: true);
        await scene.ApplyAsync($$"""
            container_teams: [{ container: ~Pumps, roles: { approver: [user:~cy] } }]
            change_policies: [{ type: part, container: ~Pumps, {{policy}} }]
            """);
        await review.AsAsync("author", $"change create --number ~CN --title Change --type {type}");
        return review;
    }
}
