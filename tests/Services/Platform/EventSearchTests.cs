using Google.Protobuf.WellKnownTypes;
using Plm.Client;

namespace Plm.Tests.Platform;

public sealed class EventSearchTests(ClockedServer own) : IClassFixture<ClockedServer>
{
    private readonly Scene _scene = new(own.Server);

    [Fact]
    public async Task Events_are_found_newest_first_by_actor_and_subject_in_any_case_across_pages()
    {
        var ann = await _scene.UserAsync("ann", "engineers");
        await _scene.CreateAsync("A", "AB");
        await _scene.RunAsync("checkout ~A ~AB", ann.Token);
        await _scene.RunAsync("checkin ~A", ann.Token);
        await _scene.RunAsync("undo-checkout ~AB", ann.Token);
        await _scene.ReviseAsync("A");

        Assert.Equal("revised checked-in checked-out created", await NamesAsync(new() { Subject = _scene["~a"] }));
        Assert.Equal("check-out-undone checked-in checked-out", await NamesAsync(new() { Actor = _scene["~ANN"] }));
        Assert.Equal("checked-in checked-out", await NamesAsync(new() { Actor = ann.Name, Subject = _scene["~A"] }));
        await RefusedAsync(
            ErrorReason.NotAuthorized, ann.Client.Events.SearchEventsAsync(new() { Service = "access" }));
    }

    [Fact]
    public async Task A_period_includes_its_start_and_not_its_end()
    {
        var times = new List<Timestamp>();
        foreach (var command in (string[])["create", "checkout", "checkin", "revise"])
        {
            // Whole seconds, since the log keeps less of a time than the clock has.
            own.Clock.SetUtcNow(
                DateTimeOffset.FromUnixTimeSeconds(own.Clock.GetUtcNow().ToUnixTimeSeconds()).AddHours(3));
            times.Add(own.Clock.GetUtcNow().ToTimestamp());
            await _scene.RunAsync($"{command} ~A");
        }

        var request = new SearchEventsRequest { Subject = _scene["~A"] };
        Assert.Equal(
            "checked-in checked-out", await NamesAsync(new(request) { StartTime = times[1], EndTime = times[3] }));
        Assert.Equal("created", await NamesAsync(new(request) { EndTime = times[1] }));
        Assert.Equal("revised", await NamesAsync(new(request) { StartTime = times[3] }));
        Assert.Equal("", await NamesAsync(new(request) { StartTime = times[3], EndTime = times[1] }));
    }

    [Fact]
    public async Task The_trail_of_an_object_merges_the_logs_by_time_and_reaches_back_before_a_renaming()
    {
        string[] commands =
            ["create ~A", "comment add ~A Fine", "rename ~A --number ~Z", "state set released ~Z", "revise ~Z"];
        foreach (var command in commands)
        {
            own.Clock.Advance(TimeSpan.FromSeconds(1));
            await _scene.RunAsync(command);
        }

        var trail = await TrailAsync("~Z");

        Assert.StartsWith("admin started the revision Z B", trail[0]);
        Assert.Contains(
            trail[1..^3], one => one.StartsWith("admin moved Z A from in-work to released", StringComparison.Ordinal));
        Assert.Equal(["admin renamed A to Z.", "admin commented on A A.", "admin created A A."], trail[^3..]);
        Assert.Contains("renamed A to Z", _scene.Plain(await _scene.RunAsync("audit --about ~Z")));
    }

    [Fact]
    public async Task The_trail_of_a_user_has_their_groups_their_rules_and_their_disabling()
    {
        await _scene.ApplyAsync("{ users: [~bob, ~bobby], groups: [~buyers], domains: [/~lab] }");
        await _scene.RunAsync("group join ~buyers user:~bob user:~bobby");
        await _scene.RunAsync("rule add --domain /~lab --principal user:~bob --grant read");
        await _scene.RunAsync("user disable ~bob");

        var trail = await TrailAsync("~bob");

        Assert.Equal(4, trail.Count);
        Assert.Equal("admin disabled the user bob.", trail[0]);
        Assert.StartsWith("admin created the rule ", trail[1]);
        Assert.Contains("added user:bob to the group buyers", trail[2]);
        Assert.Contains("created the user bob", trail[3]);
    }

    private async Task<string> NamesAsync(SearchEventsRequest request)
    {
        var all = await Pages.CollectAsync(
            new SearchEventsRequest(request) { Service = "versioning", PageSize = 2 },
            _scene.Admin.Events.SearchEventsAsync,
            page => page.Events);
        return string.Join(' ', all.Select(one => one.Name));
    }

    private async Task<List<string>> TrailAsync(string subject) =>
        await _scene.Admin.SearchTrailAsync(new() { Subject = _scene[subject] })
            .Where(one => !one.IsRoutine())
            .Select(one => _scene.Plain(one.InWords()))
            .ToListAsync();
}
