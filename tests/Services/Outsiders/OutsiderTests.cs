using Plm.Access.V1;
using Plm.Client;

namespace Plm.Tests.Outsiders;

public sealed class OutsiderTests
{
    [Fact]
    public async Task A_preview_hides_a_baseline_that_its_reader_may_not_read_and_says_so()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "Top A 1");
        var viewer = await scene.UserAsync("viewer", "viewers");
        await scene.CreateAsync("Other");
        await scene.HideAsync("Other");
        await scene.RunAsync("baseline create ~open ~Top");
        await scene.RunAsync("baseline create ~closed ~Other");
        await scene.RunAsync("baseline create ~skipped ~Other");
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "A");
        foreach (var baseline in (string[])["open", "closed", "skipped"])
        {
            await scene.RunAsync($"change baseline ~CN ~{baseline} --intent add-or-replace-latest");
        }

        await scene.RunAsync("baseline lock ~skipped");
        async Task<(string, bool)> ShownAsync(PlmClient by)
        {
            var preview = await scene.PreviewAsync("CN", by);
            var names = preview.BaselineEffects.Select(effect => scene.Plain(effect.Baseline)).Order();
            return (string.Join(' ', names), preview.Restricted && preview.Incomplete);
        }

        Assert.Equal(("closed open skipped", false), await ShownAsync(scene.Admin));
        Assert.Equal(("open", true), await ShownAsync(viewer.Client));
        Assert.True((await viewer.Client.Changes.GetChangeAsync(new() { Change = scene.Ref("CN") })).Change.Incomplete);
        await scene.ApproveAsync("CN");
        Assert.Equal(("closed open skipped", false), await ShownAsync(scene.Admin));
        Assert.Equal(("open", true), await ShownAsync(viewer.Client));
    }

    [Fact]
    public async Task A_released_notice_shows_its_baselines_to_their_own_readers_whatever_has_their_names_now()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "Top A 1");
        var viewer = await scene.UserAsync("viewer", "viewers");
        await scene.CreateAsync("Other");
        await scene.HideAsync("Other");
        await scene.RunAsync("baseline create ~closed ~Top");
        await scene.RunAsync("baseline delete ~closed");
        await scene.RunAsync("baseline create ~open ~Top");
        await scene.RunAsync("baseline create ~closed ~Other");
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "A");
        await scene.RunAsync("change baseline ~CN ~open --intent add-or-replace-latest");
        await scene.RunAsync("change baseline ~CN ~closed --intent add-or-replace-latest");
        await scene.ApproveAsync("CN");

        await scene.RunAsync("baseline delete ~open");
        await scene.RunAsync("baseline delete ~closed");
        await scene.RunAsync("baseline create ~closed ~Top");

        var preview = await scene.PreviewAsync("CN", viewer.Client);
        Assert.Equal(["open"], preview.BaselineEffects.Select(effect => scene.Plain(effect.Baseline)));
        var shown = await scene.RunAsync("change show ~CN", viewer.Token);
        Assert.Contains(scene["~open"], shown);
        Assert.DoesNotContain(scene["~closed"], shown);
    }

    [Fact]
    public async Task A_part_does_not_name_the_hidden_notice_under_which_its_lines_were_edited()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "Top A 1");
        var viewer = await scene.UserAsync("viewer", "viewers");
        await scene.OpenAsync("CN");
        await scene.HideAsync("CN");

        await scene.RunAsync("line set ~Top ~A --quantity 2 --change ~CN");

        Assert.DoesNotContain(scene["~CN"], await scene.RunAsync("history ~Top --format json", viewer.Token));
    }

    [Fact]
    public async Task Deleting_a_hidden_notice_does_not_show_what_was_said_in_its_review()
    {
        var scene = await Scene.OnAsync();
        var viewer = await scene.UserAsync("viewer", "viewers");
        await scene.CreateAsync("A");
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "A");
        await scene.HideAsync("CN");
        await scene.RunAsync("change submit ~CN --approver admin");
        await scene.RunAsync("task complete --object ~CN --vote reject --comment Secret");
        await scene.RunAsync("change submit ~CN");
        await scene.RunAsync("change withdraw ~CN --comment Private");

        await scene.RunAsync("delete ~CN");

        await scene.Admin.Operations.VerifyAsync(new() { Service = "lifecycle" });
        Assert.DoesNotMatch("Secret|Private", await scene.RunAsync("state history ~A --format json", viewer.Token));
        Assert.Matches("Secret.*Private", await scene.RunAsync("state history ~A --format json"));
    }

    [Theory]
    [InlineData("domain rename /~NAME other")]
    [InlineData("domain move /~NAME /~own")]
    [InlineData("domain move /~own/inner /~NAME")]
    [InlineData("domain create /~NAME/inner")]
    [InlineData("sandbox checkout ~box ~A --target-folder /~NAME")]
    [InlineData("sandbox checkout ~box ~Missing --target-folder /~NAME")]
    [InlineData("folder delete /~NAME")]
    [InlineData("folder move /~NAME /~own/moved")]
    [InlineData("folder move /~own/inner /~NAME/inner")]
    [InlineData("folder put /~NAME ~A")]
    public async Task A_write_refuses_a_hidden_domain_or_folder_as_it_does_a_missing_one(string command)
    {
        var scene = await Scene.OnAsync();
        var keeper = await scene.UserAsync("keeper");
        await scene.ApplyAsync("""
            domains: [/~own/inner, /~secret]
            rules: [{ domain: /~own, principal: user:~keeper, grant: all }]
            """);
        await scene.RunAsync("folder create /~own --domain /~own");
        await scene.RunAsync("folder create /~own/inner");
        await scene.RunAsync("folder create /~secret --domain /~secret");
        await scene.RunAsync("create ~A --folder /~own");
        await scene.RunAsync("sandbox create ~box --member ~keeper");
        async Task<string> RefusalAsync(string name)
        {
            var outcome = await scene.TryAsync(command.Replace("NAME", name), keeper.Token);
            Assert.True(outcome.ExitCode == 1, outcome.Errors);
            return outcome.Errors.Replace(name, "NAME");
        }

        Assert.Equal(await RefusalAsync("absent"), await RefusalAsync("secret"));
    }

    [Theory]
    [InlineData("viewers", "", true)]
    [InlineData("engineers", "", true)]
    [InlineData("~own", "domain: /~corner, grant: all", false)]
    [InlineData("~own", "domain: /, state: released, grant: read", false)]
    [InlineData("~own", "domain: /, grant: read", true)]
    [InlineData("~own", "domain: /, type: directory, grant: read", true)]
    [InlineData("viewers", "domain: /, deny: read", true)]
    [InlineData("viewers", "domain: /, type: directory, deny: read", false)]
    public async Task The_directory_is_for_insiders(string group, string rule, bool mayRead)
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync("{ groups: [~own], domains: [/~corner] }");
        var user = await scene.UserAsync("user", group);
        if (rule.Length > 0)
        {
            await scene.ApplyAsync($"rules: [{{ principal: user:~user, {rule} }}]");
        }

        foreach (var command in (string[])["user list", "user show admin", "group list", "org list"])
        {
            Assert.Equal((command, mayRead), (command, (await scene.TryAsync(command, user.Token)).ExitCode == 0));
        }

        Assert.Contains(scene[group], await scene.RunAsync("user show ~user", user.Token));
    }

    [Fact]
    public async Task An_outsider_who_administers_a_domain_asks_about_other_users_there()
    {
        var scene = await Scene.OnAsync();
        var keeper = await scene.UserAsync("keeper");
        await scene.ApplyAsync(
            "{ domains: [/~own, /~other], rules: [{ domain: /~own, principal: user:~keeper, grant: all }] }");

        await scene.RunAsync("access check admin read --domain /~own", keeper.Token);

        // Other tests open their domains to everyone.
        var known = (await scene.RunAsync("domain list", keeper.Token)).Trim().Split('\n');
        Assert.Equal(["/", scene["/~own"]], known.Where(path => path == "/" || scene.Plain(path) != path));
    }

    [Fact]
    public async Task An_outsider_is_shown_an_object_that_was_shared_from_a_domain_that_they_do_not_know()
    {
        var scene = await Scene.OnAsync();
        var supplier = await scene.UserAsync("supplier");
        await scene.CreateAsync("A");
        await scene.HideAsync("A");
        await scene.RunAsync("entry add ~A --principal user:~supplier --permission read");

        var shown = await scene.RunAsync("show ~A", supplier.Token);

        Assert.Matches(@"Domain:? +\(restricted\)", shown);
    }

    [Fact]
    public async Task Exported_totals_say_that_they_are_incomplete_when_no_row_is_left_to_say_it()
    {
        var scene = await Scene.OnAsync();
        var viewer = await scene.UserAsync("viewer", "viewers");
        await scene.ImportAsync("A Secret 2");
        await scene.HideAsync("Secret");

        var totals = Assert.Single(Csv(await scene.RunAsync("bom ~A --flat --format csv", viewer.Token)));

        Assert.Equal(("", "the list is incomplete"), (totals["number"], totals["remark"]));
    }

    [Fact]
    public async Task An_exported_comparison_with_no_difference_to_show_says_that_it_is_incomplete()
    {
        var scene = await Scene.OnAsync();
        var viewer = await scene.UserAsync("viewer", "viewers");
        await scene.ImportAsync("A Secret 2");
        await scene.HideAsync("Secret");

        var rows = Csv(await scene.RunAsync("diff ~A --to-state in-work --format csv", viewer.Token));

        Assert.Equal("the list is incomplete", Assert.Single(rows)["remark"]);
    }

    [Fact]
    public async Task Exported_totals_whose_only_row_is_unresolved_still_say_that_parts_are_missing()
    {
        var scene = await Scene.OnAsync();
        var viewer = await scene.UserAsync("viewer", "viewers");
        await scene.ImportAsync("A Secret 2", "A B 1");
        await scene.SetStateAsync("B", "released");
        await scene.HideAsync("Secret");

        var rows = Csv(await scene.RunAsync("bom ~A --flat --state in-work --format csv", viewer.Token));

        Assert.Equal(["unresolved", "the list is incomplete"], rows.Select(row => row["remark"]));
    }

    [Fact]
    public async Task A_grant_to_a_named_user_on_the_root_stops_at_the_personal_cabinets_of_others()
    {
        var scene = await Scene.OnAsync();
        var (ana, bob) = (await scene.UserAsync("ana"), await scene.UserAsync("bob"));
        await scene.ApplyAsync("""
            rules:
              - { domain: /, principal: user:~ana, grant: all }
              - { domain: /, principal: user:~bob, grant: all }
            """);
        await scene.RunAsync("folder create --kind personal", ana.Token);
        await scene.RunAsync("create ~Draft --folder /@~ana", ana.Token);
        var question = new Question { User = bob.Name, Permission = "read", Objects = { scene.Ref("Draft") } };

        await RefusedAsync(ErrorReason.NotFound, scene.GetAsync("Draft", by: bob.Client));
        Assert.Empty((await bob.Client.Objects.SearchObjectsAsync(new() { Text = scene["~Draft"] })).Objects);
        Assert.Equal(1, (await scene.TryAsync("create ~Planted --folder /@~ana", bob.Token)).ExitCode);
        Assert.False((await scene.Admin.Checks.ExplainAccessAsync(new() { Question = question })).Allowed);

        await scene.RunAsync("rule add --domain /personal/~ana --principal user:~bob --grant read");
        Assert.Equal(scene["~Draft"], (await scene.GetAsync("Draft", by: bob.Client)).Number);
    }
}
