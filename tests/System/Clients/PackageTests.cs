using Plm.Platform.Events;

namespace Plm.Tests.Clients;

[Collection(typeof(OwnCluster))]
public sealed class PackageTests
{
    private const string Program = """
        using Plm.Client;

        var address = new Uri($"http://{Environment.GetEnvironmentVariable("PLM_GRPC")}");
        using var plm = new PlmClient(address, Environment.GetEnvironmentVariable("PLM_TOKEN")!);
        Console.Write((await plm.GetAsync(new() { Number = "BM-1410" })).Label);
        """;

    [Fact]
    public async Task The_installed_tool_runs_the_demo_and_serves_it_as_a_cluster_to_a_new_project()
    {
        var shared = await Servers.GetAsync(Serving.OneProcess);
        using var outside = new Workspace();
        var (feed, app) = (Path.Combine(outside.Home, "feed"), Path.Combine(outside.Home, "app"));
        var cache = Environment.GetEnvironmentVariable("NUGET_PACKAGES")
            ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget/packages");
        outside.Write("nuget.config", $"""
            <configuration><packageSources>
              <clear /><add key="ours" value="{feed}" /><add key="others" value="{cache}" />
            </packageSources></configuration>
            """);
        async Task<string> RunAsync(Server server, params string[] command)
        {
            // A cache of its own, so that no earlier build of the same version is picked up.
            using var program = new Foreign(
                server, command, outside.Home,
                new() { ["NUGET_PACKAGES"] = Path.Combine(outside.Home, "cache"), ["PLM_DATA"] = outside.Folder.Root });
            return await program.FinishAsync();
        }

        await Foreign.RunAsync(shared, "bash", "build/pack", "--no-build", "--output", feed);
        await RunAsync(shared, "dotnet", "tool", "install", "Plm.Tool", "--tool-path", "tool");
        Assert.Contains("serial 100", await RunAsync(shared, Path.Combine(outside.Home, "tool/plm"), "demo", "--exit"));

        await RunAsync(shared, "dotnet", "new", "console", "--output", app, "--no-restore", "--no-update-check");
        await RunAsync(shared, "dotnet", "add", app, "package", "Plm.Client");
        outside.Write("app/Program.cs", Program);
        using var installed = new Workspace
        {
            Folder = new(outside.Folder["demo"]),
            Tool = [Path.Combine(outside.Home, "tool/plm")],
        };
        await using var demo = await Server.StartAsync(installed, "--cluster");
        Assert.Equal("BM-1410 B", await RunAsync(demo, "dotnet", "run", "--project", app, "--disable-build-servers"));
    }
}
