namespace Plm.Tests.Mending;

public sealed class ChangeEditTests
{
    [Fact]
    public async Task An_author_mends_the_title_description_track_and_what_a_change_addresses_in_one_step()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T X 1");
        var author = await scene.UserAsync("author", "engineers");
        await scene.OpenAsync("Wrong", "problem-report");
        await scene.OpenAsync("Right", "problem-report", "X");
        await scene.RunAsync("change create --number ~CN --title Tpyo --addresses ~Wrong", author.Token);

        await scene.RunAsync(
            "change edit ~CN --title Typo --description More --track full --addresses ~Right --drop-address ~Wrong",
            author.Token);

        var change = (await scene.Admin.Changes.GetChangeAsync(new() { Change = scene.Ref("CN") })).Change;
        var item = change.Object;
        Assert.Equal(("Typo", "More", "full"), (item.Name, item.Attributes["description"], item.Attributes["track"]));
        Assert.Equal(("", author.Name), (item.CheckedOutBy, item.Author));
        Assert.Equal([scene["~Right"]], change.Addresses.Select(one => one.Number));
        Assert.Equal([scene["~X"]], change.Affected.Select(link => link.Object.Number));
        await scene.RunAsync("change edit ~CN --description ''", author.Token);
        Assert.Equal(["track"], (await scene.GetAsync("CN")).Attributes.Keys);
    }

    [Theory, InlineData(false), InlineData(true)]
    public async Task An_edit_that_was_cut_short_after_its_title_is_finished_by_repeating_it(bool isRetitledSince)
    {
        var scene = await Scene.OnAsync();
        await scene.OpenAsync("PR", "problem-report");
        await scene.OpenAsync("CN");
        var item = await scene.GetAsync("CN");
        var request = new Plm.Change.V1.EditChangeRequest
        {
            Change = new() { Id = item.Id, Etag = item.Etag },
            Title = "Mine",
            SeenTitle = item.Name,
            AddAddresses = { scene.Ref("PR") },
            RequestId = scene["~edit"],
        };
        await scene.Admin.Changes.EditChangeAsync(request);

        // This is what a crash before the change service's own commit leaves.
        await scene.Server.QueryAsync($"""
            DELETE FROM change.links WHERE item_id = {item.Id};
            DELETE FROM change.requests WHERE key = sha256(('admin' || chr(10) || '{request.RequestId}')::bytea)
            """);
        if (isRetitledSince)
        {
            await scene.RunAsync("change edit ~CN --title Theirs");
        }

        var other = new Plm.Change.V1.EditChangeRequest(request) { Title = "Other" };
        await RefusedAsync(ErrorReason.RequestIdReused, scene.Admin.Changes.EditChangeAsync(other));
        var change = (await scene.Admin.Changes.EditChangeAsync(request)).Change;

        Assert.Equal(isRetitledSince ? "Theirs" : "Mine", change.Object.Name);
        Assert.Equal([scene["~PR"]], change.Addresses.Select(one => one.Number));
        request.RequestId = scene["~another"];
        await RefusedAsync(ErrorReason.Stale, scene.Admin.Changes.EditChangeAsync(request));
    }

    [Fact]
    public async Task An_edit_that_is_refused_changes_nothing()
    {
        var scene = await Scene.OnAsync();
        var viewer = await scene.UserAsync("viewer", "viewers");
        await scene.ApplyAsync("""
            types: [{ name: ~thing, parent: part }]
            change_policies: [{ type: ~thing, track: full }]
            """);
        await scene.CreateTypedAsync("X", "~thing");
        await scene.OpenAsync("PR", "problem-report", "X");
        await scene.OpenAsync("CN");

        var againstPolicy = await scene.TryAsync("change edit ~CN --title Quick --track fast --addresses ~PR");
        var malformed = await scene.TryAsync("change edit ~CN --title Quick --set colour=red --addresses ~PR");
        var withoutRight = await scene.TryAsync("change edit ~CN --title Quick", viewer.Token);

        Assert.Contains("the change policy puts it on the full track", againstPolicy.Errors);
        Assert.Contains("colour", malformed.Errors);
        Assert.Contains("permission modify", withoutRight.Errors);
        var change = (await scene.Admin.Changes.GetChangeAsync(new() { Change = scene.Ref("CN") })).Change;
        Assert.Equal(("A change", 0), (change.Object.Name, change.Addresses.Count));
    }

    [Fact]
    public async Task A_change_under_review_is_edited_only_after_it_is_withdrawn()
    {
        var scene = await Scene.OnAsync();
        await scene.OpenAsync("CR", "change-request");
        await scene.RunAsync("change submit ~CR");

        Assert.Contains("Withdraw", (await scene.TryAsync("change edit ~CR --title Other")).Errors);
        await scene.RunAsync("change withdraw ~CR");
        await scene.RunAsync("change edit ~CR --title Other");
    }

    [Fact]
    public async Task An_edit_goes_into_the_callers_check_out_and_waits_for_a_colleagues()
    {
        var scene = await Scene.OnAsync();
        var author = await scene.UserAsync("author", "engineers");
        await scene.OpenAsync("CN");
        await scene.CheckOutAsync("CN", author.Client);

        Assert.Contains("checked out", (await scene.TryAsync("change edit ~CN --description Theirs")).Errors);
        await scene.RunAsync("change edit ~CN --description Mine", author.Token);
        await scene.RunAsync("checkin ~CN", author.Token);

        Assert.Equal("Mine", (await scene.GetAsync("CN")).Attributes["description"]);
    }

    [Fact]
    public async Task A_report_is_resolved_when_the_last_open_change_stops_addressing_it()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T X 1");
        await scene.OpenAsync("PR", "problem-report");
        await scene.RunAsync("change create --number ~Done --title Mended --addresses ~PR");
        await scene.RunAsync("change create --number ~Stray --title Other --addresses ~PR");
        await scene.AddAsync("Done", "X");
        await scene.ApproveAsync("Done");

        await scene.RunAsync("change remove ~Stray ~PR");

        Assert.Equal("resolved", (await scene.GetAsync("PR")).State);
    }

    [Fact]
    public async Task Its_owner_ends_an_approved_variance()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T X 1");
        var owner = await scene.UserAsync("owner", "engineers");
        var other = await scene.UserAsync("other", "engineers");
        await scene.RunAsync("change create --type deviation --number ~DV --title Rings --affects ~X", owner.Token);
        Assert.Contains("Cancel", (await scene.TryAsync("change end ~DV", owner.Token)).Errors);
        await scene.ApproveAsync("DV");

        Assert.Contains("set-state", (await scene.TryAsync("change end ~DV", other.Token)).Errors);
        await scene.RunAsync("change end ~DV --comment Restocked", owner.Token);

        Assert.Equal("resolved", (await scene.GetAsync("DV")).State);
        Assert.DoesNotContain("variance", await scene.RunAsync("bom ~T"));
        Assert.Matches(scene["~owner.*Restocked"], await scene.RunAsync("state history ~DV"));
    }

    [Fact]
    public async Task The_past_has_a_variance_from_its_approval_to_its_end()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T X 1");
        await scene.OpenAsync("DV", "deviation", "X");
        var before = DateTime.UtcNow;
        await scene.ApproveAsync("DV");
        var during = DateTime.UtcNow;
        Assert.DoesNotContain("variance", await scene.RunAsync($"bom ~T --as-of {before:O}"));

        await scene.RunAsync("state set resolved ~DV");
        await UntilAsync("the mark is gone", async () => await scene.IndicatorsAsync("X") == "");

        Assert.Contains(scene["variance ~DV"], await scene.RunAsync($"bom ~T --as-of {during:O}"));
        Assert.DoesNotContain("variance", await scene.RunAsync($"bom ~T --as-of {DateTime.UtcNow:O}"));
    }
}
