using Microsoft.AspNetCore.Builder;
using Plm.Recorder;

namespace Plm.Tests.Releases;

/// <summary>What each stored release promised, as far as that needs a system of its own, or other programs.</summary>
public sealed class RunningPromiseTests
{
    public static TheoryData<string> Versions => [.. Release.StoredVersions];

    [Theory, MemberData(nameof(Versions))]
    public async Task Outputs_and_events_keep_their_fields(string version)
    {
        var release = Release.Stored(version);
        using var workspace = new Workspace();
        await using var server = await Server.HostAsync(workspace);

        var tour = await Tour.TakeAsync(release, workspace.Folder.Root);

        Assert.Multiple(() => release.Hold("outputs", tour.Outputs), () => release.Hold("events", tour.Events));
    }

    [Theory, MemberData(nameof(Versions))]
    public async Task Every_YAML_key_is_still_applied(string version)
    {
        var release = Release.Stored(version);
        using var workspace = new Workspace();
        await using var server = await Server.HostAsync(workspace);

        release.Hold("configuration", await ConfigurationSurvey.TakeAsync(release, workspace.Folder.Root));
    }

    [Theory, MemberData(nameof(Versions))]
    public async Task Every_chart_value_still_reaches_its_manifests(string version)
    {
        var release = Release.Stored(version);

        release.Hold("chart-effects", await ChartSurvey.TakeEffectsAsync(release));
    }

    [Theory, MemberData(nameof(Versions))]
    public async Task A_data_folder_is_upgraded_in_place_and_served_whole(string version)
    {
        var release = Release.Stored(version);
        using var workspace = new Workspace();
        var folder = workspace.Folder.Root;
        await Foreign.RunAsync(null, "bash", "build/data-folder", "unpack", release["data-folder.tar.gz"], folder);

        await using var server = await Server.StartAsync(workspace);

        release.Hold("data", await DataSurvey.TakeAsync(release, folder));
        await DataSurvey.FinishWorkAsync(release, folder);
    }

    [Theory, MemberData(nameof(Versions))]
    public async Task The_packages_keep_their_public_surface(string version)
    {
        using var released = new Workspace();
        await Foreign.RunAsync(null, "tar", "-xf", Release.Stored(version)["packages.tar.gz"], "-C", released.Home);
        var assemblies = Directory.GetFiles(released.Home);
        var today = assemblies.Select(path => Path.Combine(AppContext.BaseDirectory, Path.GetFileName(path)));

        // Without the assemblies that ours refer to, a change of a base class or interface of theirs would not show.
        Type[] ofEachFolder = [typeof(object), typeof(WebApplication), typeof(RunningPromiseTests)];
        var references = string.Join(',', ofEachFolder.Select(type => Path.GetDirectoryName(type.Assembly.Location)));

        await RunToolAsync("restore");
        await RunToolAsync(
            "run", "apicompat", "--", "--left", string.Join(',', assemblies), "--right", string.Join(',', today),
            "--lref", references, "--rref", references, "--enable-rule-cannot-change-parameter-name");
    }

    private static async Task RunToolAsync(params string[] arguments)
    {
        using var tool = new Foreign(null, ["dotnet", "tool", .. arguments], Path.Combine(Repository, "build"));
        await tool.FinishAsync();
    }
}
