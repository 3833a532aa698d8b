namespace Plm.Tests.Releases;

/// <summary>Each backup here was made by build/store-release with the release in its name, and never changes.</summary>
public sealed class StoredDataTests
{
    private static readonly string Folder = Path.Combine(Repository, "tests/Releases");

    public static TheoryData<string> Backups => [.. Directory.GetFiles(Folder, "*.plm").Select(Path.GetFileName)];

    [Theory, MemberData(nameof(Backups))]
    public async Task A_releases_data_opens_whole_and_its_running_processes_finish(string backup)
    {
        using var workspace = new Workspace();
        var restored = await workspace.RunAsync(["restore", Path.Combine(Folder, backup)]);
        Assert.True(restored.ExitCode == 0, restored.Errors);
        await using var server = await Server.HostAsync(workspace);
        var scene = new Scene(server);

        Assert.Matches("versioning +The events up to .* accepted by system", await scene.RunAsync("verify"));
        await CheckObjectsAsync(scene);
        await CheckConfigurationAsync(scene);
        await FinishWorkAsync(scene);
        await scene.RunAsync("verify");
    }

    private static async Task<string> NutsAsync(Scene scene, string options) =>
        Csv(await scene.RunAsync($"bom BM-1000 {options} --format csv"))
            .Single(row => row["number"] == "BM-1416")["quantity"];

    private static async Task CheckObjectsAsync(Scene scene)
    {
        Assert.Equal("1", await NutsAsync(scene, "--context BM-1000 --serial 99"));
        Assert.Equal("2", await NutsAsync(scene, "--context BM-1000 --serial 200"));
        Assert.Equal("1", await NutsAsync(scene, "--baseline first-build"));
        var releasedAt = (await scene.Admin.Lifecycle.ListHistoryAsync(new() { Object = new() { Number = "CN-1" } }))
            .Entries[^1].Time.ToDateTime();
        Assert.Equal(
            "1", await NutsAsync(scene, $"--context BM-1000 --serial 100 --as-of {releasedAt.AddMilliseconds(-1):O}"));
        Assert.Matches("ann .* valid", await scene.RunAsync("signatures BM-1410 --revision B"));
        Assert.Contains("A.A", await scene.RunAsync("show BM-1420 --view Manufacturing"));
        Assert.Matches("teeth +20", await scene.RunAsync("show GEAR-0001"));
        await scene.InShell.RunAsync("file get DRAWING-1 --output drawing.txt");
        Assert.Equal(
            "A drawing\n", await File.ReadAllTextAsync(Path.Combine(scene.Server.Workspace.Home, "drawing.txt")));
    }

    private static async Task CheckConfigurationAsync(Scene scene)
    {
        await scene.RunAsync("login ann", input: "a stored password\n");
        await scene.RunAsync("logout");
        await scene.RunAsync("access check foundry read BM-1411");
        Assert.Equal(1, (await scene.TryAsync("access check foundry read BM-1412")).ExitCode);
        Assert.Equal("L007\n", await scene.RunAsync("effectivity calc normalize 7 --kind lot"));
        Assert.Contains("prototype", await scene.RunAsync("create HOUSING-2 --type casting"));
        Assert.Contains("GEAR-0002", await scene.RunAsync("create --type gear --set teeth=30"));
    }

    private static async Task FinishWorkAsync(Scene scene)
    {
        await scene.RunAsync("task complete --object CN-2 --vote approve");
        Assert.Equal("3", await NutsAsync(scene, "--context BM-1000 --serial 200"));
        Assert.Equal("2", await NutsAsync(scene, "--context BM-1000 --serial 199"));
        Assert.Matches("(?s)ann .*admin ", await scene.RunAsync("signatures CN-2"));

        await scene.RunAsync("raise order-confirmed --object BM-1411 --set order=4711");
        Assert.Matches("(?s)is executed.*price +120", await scene.RunAsync("process show BM-1411"));

        await scene.RunAsync("sandbox checkin trial");
        Assert.Contains("SEAL-2", await scene.RunAsync("bom BM-1100"));
        Assert.Contains(" 1.2 ", await scene.RunAsync("checkin GEAR-0001"));
    }
}
