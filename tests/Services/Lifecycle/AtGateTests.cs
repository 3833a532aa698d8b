namespace Plm.Tests.Lifecycle;

public sealed class AtGateTests
{
    [Fact]
    public async Task Whatever_is_refused_at_a_gate_says_so()
    {
        var scene = await LifecycleSteps.GatedAsync();
        await scene.CreateAsync("B");
        await scene.SubmitAsync("A");
        string[] commands =
        [
            "checkout ~A", "checkin ~A", "edit ~A --set note=x", "line add ~A ~B", "rename ~A --name Other",
            "revise ~A", "delete ~A", "effectivity set ~A --context ~B --serial 1-",
        ];

        var answers = new List<string>();
        foreach (var command in commands)
        {
            answers.Add($"{command}: {(await scene.TryAsync(command)).Errors}");
        }

        Assert.All(answers, answer => Assert.Contains("it is at a gate. Wait for the review to end.", answer));
    }

    [Theory]
    [InlineData("folder put /~Other ~A")]
    [InlineData("domain assign /~vault ~A")]
    [InlineData("domain replace --from folder:/~Vault --to ~A")]
    [InlineData("domain assign /~vault folder:/~Work")]
    [InlineData("folder move /~Work /~Vault/Work")]
    [InlineData("folder move /~Work /~Pumps/Work")]
    public async Task What_is_at_a_gate_keeps_its_folder_domain_and_container_until_it_leaves(string command)
    {
        var scene = await LifecycleSteps.GatedAsync();
        await scene.ApplyAsync("domains: [/~vault]");
        await scene.RunAsync("folder create /~Work/Inner");
        await scene.RunAsync("folder create /~Other");
        await scene.RunAsync("folder create /~Vault --domain /~vault");
        await scene.RunAsync("folder create /~Pumps --kind product");
        await scene.RunAsync("folder put /~Work/Inner ~A");
        await scene.SubmitAsync("A");

        var refused = await scene.TryAsync(command);

        Assert.Equal(1, refused.ExitCode);
        Assert.Contains("A A: it is at a gate.", scene.Plain(refused.Errors));
        await scene.RunAsync("state deny ~A");
        await scene.RunAsync(command);
    }

    [Fact]
    public async Task A_refused_move_of_a_folder_names_nothing_in_it_that_the_caller_may_not_read()
    {
        var scene = await LifecycleSteps.GatedAsync();
        var mover = await scene.UserAsync("mover");
        await scene.ApplyAsync("""
            domains: [/~here, /~there]
            rules:
              - { domain: /~here, principal: user:~mover, grant: change-domain }
              - { domain: /~here, principal: user:~mover, type: folder, grant: read }
              - { domain: /~there, principal: user:~mover, grant: create-by-move }
            """);
        await scene.RunAsync("folder create /~Work --domain /~here");
        await scene.RunAsync("folder put /~Work ~A");
        await scene.SubmitAsync("A");

        var refused = await scene.TryAsync("domain assign /~there folder:/~Work", mover.Token);

        Assert.Equal("Something that would move is at a gate. Wait for the review to end.", refused.Errors.Trim());
    }

    [Fact]
    public async Task A_folder_can_be_renamed_and_moved_where_that_changes_nothing_for_a_review_in_it()
    {
        var scene = await LifecycleSteps.GatedAsync();
        await scene.RunAsync("folder create /~Work");
        await scene.RunAsync("folder create /~Other");
        await scene.RunAsync("folder put /~Work ~A");
        await scene.SubmitAsync("A");

        await scene.RunAsync("folder move /~Work /~Other/Renamed");

        Assert.Equal(scene["/~Other/Renamed"], (await scene.GetAsync("A")).Folder);
    }
}
