using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

public sealed class TypeTests
{
    public const string Gears = """
        series: [{ name: ~short, labels: [X2, X1] }]
        types:
          - { name: ~spur, parent: ~gear, attributes: [{ name: teeth, kind: number, required: true }] }
          - name: ~gear
            parent: part
            numbering: "~G-{000}"
            attributes:
              - { name: mass, kind: number, unit: g }
              - { name: material, kind: choice, choices: [Steel, Brass] }
              - { name: hard, kind: boolean }
              - { name: tested, kind: date }
              - { name: finish, kind: text }
          - { name: ~proto, parent: part, series: numeric, series_after: { released: ~short } }
        """;

    [Fact]
    public async Task A_series_changes_with_the_phase_orders_by_place_and_can_run_out()
    {
        var scene = await OpenAsync();
        await scene.CreateTypedAsync("A", "~proto");
        await scene.ReviseAsync("A");
        await scene.SetStateAsync("A", "released");
        await scene.ReviseAsync("A");
        await scene.ReviseAsync("A");

        Assert.Equal("1.1 2.1 X2.1 X1.1", await scene.HistoryAsync("A"));
        Assert.Equal("X1", (await scene.GetAsync("A")).Revision);
        await RefusedAsync(ErrorReason.WrongState, scene.ReviseAsync("A"));
    }

    [Fact]
    public async Task Numbers_are_drawn_from_the_inherited_pattern_and_pass_over_those_taken()
    {
        var scene = await OpenAsync();
        await scene.CreateAsync("g-002");
        var request = new CreateObjectsRequest
        {
            Objects = { new NewObject { Type = scene["~spur"], Attributes = { ["teeth"] = "20" } } },
        };

        var created = await Task.WhenAll(
            Enumerable.Range(0, 4).Select(_ => scene.Admin.Objects.CreateObjectsAsync(request).ResponseAsync));

        Assert.Equal(
            ["G-001", "G-003", "G-004", "G-005"], created.Select(one => scene.Plain(one.Objects[0].Number)).Order());
    }

    [Theory]
    [InlineData("mass", "1.50kg", "1500 g"), InlineData("Mass", "-2", "-2 g"), InlineData("material", "steel", "Steel")]
    [InlineData("hard", "Yes", "true"), InlineData("tested", "2028-02-29", "2028-02-29"), InlineData(
        "finish", " =x ", "=x")]
    [InlineData("mass", "2 m", null), InlineData("mass", "1,5", null), InlineData("material", "Wood", null)]
    [InlineData("hard", "2", null), InlineData("tested", "2027-02-29", null), InlineData("colour", "red", null)]
    public async Task A_value_gets_its_one_spelling_or_is_refused(string name, string value, string stored)
    {
        var scene = await OpenAsync();

        var creating = scene.CreateTypedAsync("A", "~gear", (name, value));

        if (stored is null)
        {
            await RefusedAsync(ErrorReason.InvalidField, creating);
            return;
        }

        Assert.Equal(stored, (await creating).Attributes[name.ToLowerInvariant()]);
    }

    [Fact]
    public async Task A_required_attribute_is_needed_to_create_and_to_check_in()
    {
        var scene = await OpenAsync();
        await RefusedAsync(ErrorReason.InvalidField, scene.CreateTypedAsync("A", "~spur"));
        await scene.RunAsync("create ~A --type ~spur --set teeth=20 --set mass=3");
        await scene.RunAsync("checkout ~A");

        await scene.RunAsync("edit ~A --set teeth=");

        Assert.Contains("needs the attribute teeth", (await scene.TryAsync("checkin ~A")).Errors);
        Assert.Matches("mass +3 g", await scene.RunAsync("show ~A"));
    }

    [Fact]
    public async Task Applying_types_again_changes_nothing_and_a_rule_can_name_a_type_of_the_same_file()
    {
        var scene = await Scene.OnAsync();
        const string File = Gears
            + "\ndomains: [/~d]\nrules: [{ domain: /~d, type: ~gear, principal: everyone, deny: read }]";

        var (tried, made, again) =
            (await scene.ApplyAsync(File, dryRun: true), await scene.ApplyAsync(File), await scene.ApplyAsync(File));

        Assert.Equal((tried, 0), (made, again.Changes.Count));
        await scene.CreateTypedAsync("A", "~spur", ("teeth", "1"));
        await scene.AssignAsync("/~d", "A");
        await RefusedAsync(ErrorReason.NotFound, scene.GetAsync("A"));
    }

    [Theory]
    [InlineData("types:\n - { name: ~gear, parent: document }", "line 2: ~gear cannot change its parent")]
    [InlineData("types:\n - { name: ~new }", "line 2: ~new needs a parent")]
    [InlineData("types:\n - { name: ~a, parent: ~b }\n - { name: ~b, parent: ~a }", "line 2: Expected the type")]
    [InlineData("types:\n - name: ~gear\n   attributes: [{ name: mass, kind: text }]", "line 3: mass cannot change")]
    [InlineData("types:\n - { name: ~spur, attributes: [{ name: mass, kind: text }] }", "line 2: ~spur would have two")]
    [InlineData("types:\n - name: ~gear\n   numbering: G", "line 3: Expected the numbering")]
    [InlineData("series:\n - { name: ~short, labels: [X1, X2] }", "line 2: The series ~short can only grow")]
    [InlineData("types: [{ name: ~new, parent: part }]\nusers: [No Name]", "line 2: Expected the name")]
    public async Task A_change_that_would_orphan_data_is_refused_and_no_section_is_stored(string file, string expected)
    {
        var scene = await OpenAsync();

        var refusal = await RefusedAsync(ErrorReason.InvalidFile, scene.ApplyAsync(file));

        Assert.StartsWith(scene[expected], refusal.Problems()[0]);
        Assert.DoesNotContain(
            (await scene.Admin.Objects.ListTypesAsync(new())).Types_, type => type.Name == scene["~new"]);
    }

    private static async Task<Scene> OpenAsync()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync(Gears);
        return scene;
    }
}
