using System.Text.Json;
using Plm.Platform.Events;

namespace Plm.Tests.MainJob;

public sealed class CommandLineTests
{
    [Theory]
    [InlineData("nonsense")]
    [InlineData("bom")]
    [InlineData("checkout A --bogus")]
    [InlineData("bom A --format yaml")]
    [InlineData("bom A --serial 5 --lot 1")]
    [InlineData("line set A B")]
    [InlineData("serve --replicas 2")]
    public async Task Wrong_usage_exits_2_and_prints_no_data(string command)
    {
        var outcome = await (await Scene.OnAsync()).InShell.TryAsync(command);

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.NotEmpty(outcome.Errors);
    }

    [Fact]
    public async Task Without_a_server_the_tool_says_how_to_start_one()
    {
        using var workspace = new Workspace();

        var outcome = await workspace.RunAsync(["show", "A"]);

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("plm serve", outcome.Errors);
    }

    [Fact]
    public async Task Either_port_serves_as_the_address_from_another_machine()
    {
        var scene = (await Scene.OnAsync()).InShell;
        await scene.CreateAsync("A");
        using var elsewhere = new Workspace();

        foreach (var url in new[] { scene.Server.Addresses.Url, scene.Server.Addresses.GrpcUrl })
        {
            var outcome = await elsewhere.RunAsync(
                ["show", scene["~A"]], new() { ["PLM_URL"] = url, ["PLM_TOKEN"] = scene.Server.AdminToken });
            Assert.Contains("in-work", outcome.Output);
        }
    }

    [Fact]
    public async Task Users_text_stays_text_in_sheets_and_terminals()
    {
        var scene = (await Scene.OnAsync()).InShell;
        await scene.Admin.Imports.ImportBomAsync(scene.File("number,name,qty\n@~A,=1+1,1\n~B');--,\u001b[2Jgone,2\n"));

        var rows = Csv(await scene.RunAsync("bom ~top --format csv"));

        Assert.Equal((scene["'@~A"], "'=1+1"), (rows[1]["number"], rows[1]["name"]));
        Assert.Equal(scene["~B');--"], rows[2]["number"]);
        Assert.DoesNotContain('\u001b', await scene.RunAsync("bom ~top"));
        Assert.Equal(
            "=1+1", JsonElement.Parse(await scene.RunAsync("show @~A --format json")).GetProperty("name").GetString());
    }

    [Fact]
    public async Task Revisions_ranges_and_events_can_be_handled_without_a_notice()
    {
        var scene = (await Scene.OnAsync()).InShell;
        await scene.ImportAsync("A B 1", "B C 2");
        await scene.RunAsync("create ~D --name Spacer");
        await scene.RunAsync("state set released ~A ~D --recursive");
        await scene.RunAsync("effectivity set ~B --context ~A --serial 1-");
        await scene.RunAsync("revise ~B");
        await scene.RunAsync("checkout ~B");
        await scene.RunAsync("line add ~B ~D --quantity 0.25 --unit m");
        await scene.RunAsync("line remove ~B ~C");
        await scene.RunAsync("checkin ~B --note Swapped");
        await scene.RunAsync("state set released ~B");

        Assert.Contains("1-49", await scene.RunAsync("effectivity set ~B --context ~A --serial 50-"));
        Assert.Equal(
            "change,parent,number,before,after\nrevised,A,B,A.1,B.2\nadded,B,D,,0.25 m\nremoved,B,C,2 ea,\n",
            scene.Plain(await scene.RunAsync("diff ~A --context ~A --from-serial 49 --to-serial 50 --format csv")));
        Assert.Contains(
            "whose range (50-) has serial 60", await scene.RunAsync("bom ~A --context ~A --serial 60 --explain"));
        Assert.Contains(scene["versioning.revised.part  admin  ~B B"], await scene.RunAsync("events"));
    }

    [Fact]
    public async Task Following_prints_events_that_come_later()
    {
        var scene = (await Scene.OnAsync()).InShell;
        using var follower = scene.Server.Workspace.Start(
            ["events", "--follow", "--service", "access", "--format", "json"]);
        try
        {
            var line = await follower.StandardOutput.ReadLineAsync().WaitAsync(Patience);
            await scene.UserAsync("late");
            while (!line.Contains(scene["~late"], StringComparison.Ordinal))
            {
                line = await follower.StandardOutput.ReadLineAsync().WaitAsync(Patience);
            }

            Assert.Equal("access.created.user", JsonElement.Parse(line).GetProperty("key").GetString());
        }
        finally
        {
            follower.Kill();
        }
    }
}
