using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Plm.Client;

namespace Plm.Tests.Access;

/// <summary>Who is the last administrator depends on all users, so these tests have a server of their own.</summary>
public sealed class ResignationTests(ClockedServer own) : IClassFixture<ClockedServer>, IAsyncDisposable
{
    private readonly Scene _scene = new(own.Server);

    public static TheoryData<string> Routes => ["disable", "leave", "unnest", "delete-group", "apply"];

    [Theory, MemberData(nameof(Routes))]
    public async Task A_dry_run_warns_the_last_administrator_and_changes_nothing(string route)
    {
        var ann = await AdministratorAsync();
        var logged = (await _scene.EventsAsync("access")).Count;

        var warning = Assert.Single(await ResignAsync(ann, route, dryRun: true));

        Assert.Contains("you are the last one", warning);
        Assert.True(await AdministersAsync(ann));
        Assert.Equal(logged, (await _scene.EventsAsync("access")).Count);
        Assert.Equal([warning], await ResignAsync(ann, route, dryRun: false));
        Assert.False(await AdministersAsync(ann));
    }

    [Fact]
    public async Task Only_an_enabled_administrator_counts_as_one_who_is_left()
    {
        var ann = await AdministratorAsync();
        await _scene.UserAsync("bob", "administrators");

        Assert.Contains("Only another administrator", Assert.Single(await ResignAsync(ann, "leave", dryRun: true)));
        await _scene.RunAsync("user disable ~bob");
        Assert.Contains("you are the last one", Assert.Single(await ResignAsync(ann, "leave", dryRun: true)));
    }

    [Theory, MemberData(nameof(Routes))]
    public async Task Whoever_stays_an_administrator_is_not_warned(string route)
    {
        await AdministratorAsync();

        Assert.Empty(await ResignAsync(_scene.Admin, route, dryRun: false));
    }

    [Fact]
    public async Task Anyone_may_ask_whether_a_first_password_is_needed()
    {
        var anonymous = own.Server.Client("");
        Assert.True((await anonymous.SignIn.GetSignInOptionsAsync(new())).NeedsFirstPassword);

        await AdministratorAsync();
        await _scene.Admin.SignIn.SetPasswordAsync(
            new() { User = _scene["~ann"], Password = "long enough to be allowed" });

        Assert.False((await anonymous.SignIn.GetSignInOptionsAsync(new())).NeedsFirstPassword);
    }

    /// <summary>Leaves no administrator for the next test to count.</summary>
    public async ValueTask DisposeAsync() => await _scene.RunAsync("user disable ~ann");

    private static Task<bool> AdministersAsync(PlmClient client) =>
        SucceedsAsync(client.Events.SearchEventsAsync(new() { Service = "access", PageSize = 1 }).ResponseAsync);

    private async Task<PlmClient> AdministratorAsync()
    {
        await _scene.ApplyAsync("{ groups: [~it], users: [{ name: ~ann, groups: [~it] }] }");
        await _scene.RunAsync("group join administrators group:~it");
        return (await _scene.SignInAsync("ann")).Client;
    }

    private async Task<IList<string>> ResignAsync(PlmClient by, string route, bool dryRun) => route switch
    {
        "disable" => (await by.Directory.UpdateUserAsync(new()
        {
            User = new() { Name = _scene["~ann"], Disabled = true },
            UpdateMask = FieldMask.FromString("disabled"),
            DryRun = dryRun,
        })).Warnings,
        "leave" => (await by.Directory.ChangeMembersAsync(
            new() { Group = _scene["~it"], Remove = { _scene["user:~ann"] }, DryRun = dryRun })).Warnings,
        "unnest" => (await by.Directory.ChangeMembersAsync(
            new() { Group = "administrators", Remove = { _scene["group:~it"] }, DryRun = dryRun })).Warnings,
        "delete-group" =>
            (await by.Directory.DeleteGroupAsync(new() { Name = _scene["~it"], DryRun = dryRun })).Warnings,
        _ => (await by.Configuration.ApplyConfigurationAsync(new()
        {
            Content = ByteString.CopyFromUtf8(_scene["users: [{ name: ~ann, disabled: true }]"]),
            DryRun = dryRun,
        })).Warnings,
    };
}
