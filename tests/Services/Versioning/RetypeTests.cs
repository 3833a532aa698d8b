namespace Plm.Tests.Versioning;

public sealed class RetypeTests
{
    private const string Types = """
        types:
          - { name: ~gear, parent: part, attributes: [{ name: teeth, kind: number }] }
          - { name: ~pinion, parent: part, attributes: [{ name: teeth, kind: number }] }
          - { name: ~comb, parent: part, attributes: [{ name: teeth, kind: boolean }] }
        """;

    [Fact]
    public async Task An_imported_part_takes_a_subtype_with_its_attributes_and_rules_and_its_signature_stands()
    {
        var scene = await Scene.OnAsync();
        var viewer = await scene.UserAsync("ann", "viewers");
        await scene.ApplyAsync(Types + "\nrules: [{ domain: /, type: ~gear, principal: user:~ann, deny: read }]");
        await scene.ImportAsync("TOP A 1");
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "A");
        await scene.ApproveAsync("CN");
        await scene.Server.AwaitEarlierTransactionsAsync();
        Assert.Equal("TOP/A.1 A/A.1", await scene.BomAsync("TOP", by: viewer.Client));

        await scene.RunAsync("retype ~A --type ~gear");

        Assert.Equal("TOP/A.1 ?", await scene.BomAsync("TOP", by: viewer.Client));
        await scene.RunAsync("signatures ~A");
        await scene.ReviseAsync("A");
        await scene.RunAsync("supersede ~A --set teeth=12");
        Assert.Contains(await scene.EventsAsync("versioning"), one => one.Name == "retyped");
    }

    [Fact]
    public async Task The_new_type_must_take_every_value_that_an_iteration_has_had()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync(Types);
        await scene.RunAsync("create ~A --type ~gear --set teeth=12");
        await scene.RunAsync("supersede ~A --set teeth=");

        Assert.Contains("is or was '12'", (await scene.TryAsync("retype ~A --type part")).Errors);
        Assert.Contains("is or was '12'", (await scene.TryAsync("retype ~A --type ~comb")).Errors);
        await scene.RunAsync("retype ~A --type ~pinion");

        Assert.Equal(scene["~pinion"], (await scene.GetAsync("A")).Type);
    }

    [Fact]
    public async Task The_new_type_must_offer_every_choice_that_was_made()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("""
            types:
              - { name: ~bar, parent: part, attributes: [{ name: stock, kind: choice, choices: [Steel, Brass] }] }
              - { name: ~cap, parent: part, attributes: [{ name: stock, kind: choice, choices: [Steel, Nylon] }] }
            """);
        await scene.RunAsync("create ~A --type ~bar --set stock=Brass");
        await scene.RunAsync("create ~B --type ~bar --set stock=Steel");

        Assert.Contains("is or was 'Brass'", (await scene.TryAsync("retype ~A --type ~cap")).Errors);
        await scene.RunAsync("retype ~B --type ~cap");
    }

    [Fact]
    public async Task It_needs_administer_keeps_to_the_family_and_waits_for_a_review()
    {
        var review = await ReviewScene.WithNoticeAsync(Types);
        var scene = review.Scene;

        Assert.Contains("administer", await review.RefusedAsync("author", "retype ~A --type ~gear"));
        Assert.Contains("stays a part", (await scene.TryAsync("retype ~A --type document")).Errors);
        Assert.Contains("a change as it is", (await scene.TryAsync("retype ~CN --type change-request")).Errors);
        await review.AsAsync("author", "change submit ~CN --approver ~ann");
        Assert.Contains("under-review", (await scene.TryAsync("retype ~A --type ~gear")).Errors);
    }
}
