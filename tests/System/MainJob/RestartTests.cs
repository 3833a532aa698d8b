using Plm.Standalone.Local;

namespace Plm.Tests.MainJob;

[Collection(typeof(OwnCluster))]
public sealed class RestartTests
{
    [Theory, BothWays]
    public async Task A_review_survives_kill_9_and_a_clean_stop_leaves_nothing_running(Serving serving)
    {
        using var workspace = new Workspace();
        string[] options =
            ["--port", $"{Ports.Pick()}", .. serving == Serving.Cluster ? ["--cluster"] : Array.Empty<string>()];
        await using var killed = await Server.StartAsync(workspace, options);
        var scene = new Scene(killed);
        await scene.CreateAsync("A");
        await scene.Admin.Changes.CreateChangeAsync(new() { Number = scene["~CN"], Title = "First release" });
        await scene.Admin.Changes.AddResultsAsync(new() { Change = scene.Ref("CN"), Objects = { scene.Ref("A") } });
        await scene.Admin.Changes.SubmitChangeAsync(new() { Change = scene.Ref("CN") });

        // One process is killed with all that it started. A cluster's processes are left to find out.
        killed.Process.Kill(entireProcessTree: serving == Serving.OneProcess);
        await killed.Process.WaitForExitAsync();
        await using var restarted = await Server.StartAsync(workspace, options);

        await restarted.Admin.Tasks.CompleteWorkItemAsync(new() { Object = scene.Ref("CN"), Vote = "approve" });
        Assert.Equal("released", (await scene.GetAsync("A", by: restarted.Admin)).State);
        var children = Directory.GetFiles(workspace.Folder["run"], "*.pid").Select(Path.GetFileNameWithoutExtension)
            .Select(restarted.ProcessIdOf).Where(IsRunning).ToList();
        Assert.Equal(serving == Serving.Cluster ? 11 : 1, children.Count);
        await restarted.DisposeAsync();
        Assert.Equal(0, restarted.Process.ExitCode);
        Assert.DoesNotContain(children, IsRunning);
    }

    [Fact]
    public async Task An_ordinary_user_can_serve_and_data_survives_a_restart()
    {
        using var workspace = new Workspace
        {
            Wrapper = Environment.IsPrivilegedProcess
                ? ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"]
                : [],
        };
        File.SetUnixFileMode(workspace.Home, (UnixFileMode)0b111_111_111);
        Assert.SkipUnless(
            (await workspace.RunAsync(["--version"])).ExitCode == 0, "Other users cannot read the repository.");
        await using var first = await Server.StartAsync(workspace);
        var scene = new Scene(first);
        await scene.ImportAsync("A B 2");

        await first.DisposeAsync();
        await using var second = await Server.StartAsync(workspace);

        Assert.Equal("A/A.1 B/A.1*2", await scene.BomAsync("A", by: second.Admin));
    }

    private static bool IsRunning(int processId) => Directory.Exists($"/proc/{processId}");
}
