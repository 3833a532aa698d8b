using Npgsql;
using Plm.Lifecycle.V1;

namespace Plm.Tests.Platform;

/// <summary>Each test holds up some following while it runs, so a call that waited for it would hang.</summary>
public sealed class BacklogTests(ClockedServer own) : IClassFixture<ClockedServer>
{
    private const string Attended = """
        types: [{ name: ~thing, parent: part }]
        lifecycles:
          - name: ~attended
            kind: advanced
            states:
              - { key: ~draft, transitions: { promote: ~trial } }
              - { key: ~trial, workflow: ~w, transitions: { promote: ~pilot } }
              - { key: ~pilot, workflow: ~w }
        lifecycle_rules: [{ type: ~thing, lifecycle: ~attended }]
        """;

    private readonly Scene _scene = new(own.Server);

    [Fact]
    public async Task A_move_waits_for_the_earlier_events_of_its_objects_and_for_no_others()
    {
        await using (await HoldFollowersAsync())
        {
            await _scene.CreateAsync([.. Enumerable.Range(0, 2500).Select(index => $"P{index}")]);
            await _scene.CreateAsync("A");

            await _scene.SetStateAsync("A", "released").WaitAsync(Patience);
            await _scene.SetStateAsync("P1500", "released").WaitAsync(Patience);

            Assert.Equal(["created", "set-state"], await StoredCausesAsync("A"));
            Assert.Equal(["created", "set-state"], await StoredCausesAsync("P1500"));
            Assert.Empty(await StoredCausesAsync("P0"));
            Assert.Equal("created", await _scene.CausesAsync("P2499").WaitAsync(Patience));
        }

        await UntilAsync("the backlog is followed", async () =>
            (await _scene.Admin.Operations.GetStatusAsync(new() { Service = "lifecycle" }))
                .Figures["events_unfollowed"] == 0);
        Assert.Equal(["created"], await StoredCausesAsync("P0"));
        Assert.Equal(["created", "set-state"], await StoredCausesAsync("A"));
        Assert.Equal(2, (await _scene.EventsAsync("lifecycle")).Count(one => one.Name == "state-set"));
    }

    [Fact]
    public async Task A_release_passes_a_backlog_and_its_caller_finds_all_that_it_led_to()
    {
        await _scene.ImportAsync("TOP A 1");
        await _scene.SetStateAsync("TOP", "released", recursive: true);
        await using var hold = await HoldFollowersAsync();
        await _scene.CreateAsync([.. Enumerable.Range(0, 2500).Select(index => $"P{index}")]);

        await _scene.OpenAsync("PR", "problem-report", "A").WaitAsync(Patience);
        await _scene.Admin.Changes
            .CreateChangeAsync(new() { Number = _scene["~CN"], Title = "Mend", Addresses = { _scene.Ref("PR") } })
            .ResponseAsync.WaitAsync(Patience);
        await _scene.AddAsync("CN", "A").WaitAsync(Patience);
        Assert.Contains("B:resulting", await _scene.IndicatorsAsync("A"));
        await _scene.ApproveAsync("CN").WaitAsync(Patience);

        Assert.Equal("released resolved resolved", await _scene.StatesAsync("A", "CN", "PR"));
        Assert.Equal("", await _scene.IndicatorsAsync("A"));
        Assert.Equal(["created", "change.resolve"], await StoredCausesAsync("PR"));
        Assert.Empty(await StoredCausesAsync("P0"));
    }

    [Fact]
    public async Task A_refresh_of_indicators_that_is_stuck_holds_up_no_other_object()
    {
        await _scene.CreateAsync("A", "B");
        await using var rival = new NpgsqlConnection($"{_scene.Server.Addresses.Database};Pooling=false");
        await rival.OpenAsync();
        await using var command = rival.CreateCommand();
        command.CommandText =
            $"BEGIN; SELECT FROM versioning.masters WHERE id = {(await _scene.GetAsync("A")).MasterId} FOR UPDATE";
        await command.ExecuteNonQueryAsync();
        var stuck = _scene.OpenAsync("CR1", "change-request", "A");
        await UntilAsync("the refresh waits for the part", async () => await _scene.Server.QueryAsync(
            $"SELECT pid FROM pg_stat_activity WHERE {rival.ProcessID} = ANY(pg_blocking_pids(pid))") is [_, ..]);

        await _scene.OpenAsync("CR2", "change-request", "B").WaitAsync(Patience);

        Assert.Equal(("", "A:pending"), (await _scene.IndicatorsAsync("A"), await _scene.IndicatorsAsync("B")));
        await rival.CloseAsync();
        await stuck;
        Assert.Equal("A:pending", await _scene.IndicatorsAsync("A"));
    }

    [Fact]
    public async Task A_repeated_request_waits_for_what_its_first_attempt_caused()
    {
        await _scene.CreateAsync("A");
        await _scene.CausesAsync("A");
        var request = new SetStateRequest { Objects = { _scene.Ref("A") }, State = "released", RequestId = "again" };
        await using var hold = await HoldFollowersAsync();
        await TakeDownAsync("lifecycle.history");
        try
        {
            await RefusedAsync(
                ErrorReason.Unavailable,
                _scene.Admin.Lifecycle.SetStateAsync(request).ResponseAsync.WaitAsync(Patience));
        }
        finally
        {
            await BringBackAsync();
        }

        await _scene.Admin.Lifecycle.SetStateAsync(request).ResponseAsync.WaitAsync(Patience);

        Assert.Equal(["created", "set-state"], await StoredCausesAsync("A"));
    }

    [Fact]
    public async Task History_goes_on_while_workflow_is_down_and_workflow_then_hears_each_move_in_order()
    {
        await _scene.ChainAsync("w", "", "kind: timer, wait: 9w");
        await _scene.ApplyAsync(Attended);
        await _scene.CreateTypedAsync("T", "~thing");
        await _scene.CreateAsync("A");
        var promotion = new PromoteRequest { Objects = { _scene.Ref("T") } };
        await TakeDownAsync("workflow.processes");
        try
        {
            await RefusedAsync(ErrorReason.Unavailable, _scene.Admin.Lifecycle.PromoteAsync(promotion));
            await RefusedAsync(ErrorReason.Unavailable, _scene.Admin.Lifecycle.PromoteAsync(promotion));

            await _scene.SetStateAsync("A", "released");
            await _scene.CreateAsync("B");

            Assert.Equal("created promote promote", await _scene.CausesAsync("T"));
            await UntilAsync("B is followed", async () => await StoredCausesAsync("B") is ["created"]);
        }
        finally
        {
            await BringBackAsync();
        }

        await UntilAsync("both workflows have started", async () => (await _scene.ProcessesAsync("T")).Count == 2);
        Assert.Equal(
            ["terminated", "running"],
            (await _scene.ProcessesAsync("T")).OrderBy(one => one.Id).Select(one => one.State));
    }

    [Fact]
    public async Task A_kept_move_that_workflow_then_fails_on_is_parked_and_can_be_retried()
    {
        await _scene.ChainAsync("w", "", "kind: timer, wait: 9w");
        await _scene.ApplyAsync(Attended);
        await _scene.CreateTypedAsync("T", "~thing");
        var parked = new ListParkedEventsRequest { Service = "lifecycle" };
        await TakeDownAsync("workflow.processes");
        try
        {
            await RefusedAsync(
                ErrorReason.Unavailable, _scene.Admin.Lifecycle.PromoteAsync(new() { Objects = { _scene.Ref("T") } }));
            await _scene.Server.QueryAsync("""
                CREATE OR REPLACE FUNCTION public.down() RETURNS trigger LANGUAGE plpgsql
                  AS 'BEGIN RAISE program_limit_exceeded; END'
                """);
            await UntilAsync("the event is parked", async () =>
                (await _scene.Admin.Events.ListParkedEventsAsync(parked)).ParkedEvents.Count > 0);
        }
        finally
        {
            await BringBackAsync();
        }

        var id = Assert.Single((await _scene.Admin.Events.ListParkedEventsAsync(parked)).ParkedEvents).Id;
        await _scene.Admin.Events.RetryParkedEventAsync(new() { Service = "lifecycle", Id = id });

        Assert.Single(await _scene.ProcessesAsync("T"));
        Assert.Single(await _scene.EventsAsync("lifecycle"), one => one.Name == "promoted");
    }

    [Fact]
    public async Task Requests_that_wait_for_the_parts_of_an_import_hold_up_no_other_request()
    {
        string[] named = ["S1", "S2", "S3", "S4"];
        await _scene.CreateAsync([.. named, "Other"]);
        await using var import = await HeldImport.StartAsync(_scene, [.. named.Select(part => $"Top {part} 1")]);
        var waiting = named.Select(part => _scene.OpenAsync($"CR-{part}", "change-request", part)).ToList();
        await UntilAsync("each request has linked its part", async () =>
            (await _scene.EventsAsync("change")).Count(one => one.Name == "linked") == named.Length);

        // First tries end after a second, so a poll can miss them all. Later tries recur, one at a time.
        await UntilAsync("the follower and a call have waited for longer than a first try", async () =>
            await _scene.Server.QueryAsync("""
                SELECT pid FROM pg_stat_activity WHERE datname = current_database()
                  AND application_name LIKE 'plm-change%' AND state = 'idle in transaction'
                  AND state_change < now() - interval '1500 milliseconds'
                """) is { Count: >= 2 });

        await _scene.OpenAsync("CR", "change-request", "Other").WaitAsync(Patience);

        Assert.DoesNotContain(waiting, request => request.IsCompleted);
        await import.FinishAsync();
        await Task.WhenAll(waiting).WaitAsync(Patience);
    }

    [Fact]
    public async Task A_hand_over_and_its_dry_run_pass_a_backlog()
    {
        var ann = await _scene.UserAsync("ann", "engineers");
        await _scene.UserAsync("bob", "engineers");
        await ann.Client.Changes.CreateChangeAsync(new() { Number = _scene["~CN"], Title = "Mend" });
        await using var hold = await HoldFollowersAsync();
        await _scene.CreateAsync([.. Enumerable.Range(0, 2500).Select(index => $"P{index}")]);

        await _scene.RunAsync("user hand-over ~ann --to ~bob --dry-run");
        await _scene.RunAsync("user hand-over ~ann --to ~bob");

        Assert.Equal(["created", "hand-over"], await StoredCausesAsync("CN"));
        Assert.Empty(await StoredCausesAsync("P0"));
    }

    [Fact]
    public async Task A_comment_on_a_hidden_notice_stays_hidden_while_the_notices_own_event_is_in_a_backlog()
    {
        var viewer = await _scene.UserAsync("viewer", "viewers");
        await _scene.CreateAsync("A");
        await _scene.OpenAsync("CN");
        await _scene.AddAsync("CN", "A");
        await _scene.RunAsync("change submit ~CN --approver admin");
        await _scene.HideAsync("CN");
        own.Clock.Advance(TimeSpan.FromSeconds(1));
        await using var hold = await HoldFollowersAsync();
        await TakeDownAsync("lifecycle.history");
        try
        {
            // It commits, and then fails to follow its own events.
            Assert.Equal(1, (await _scene.TryAsync("change withdraw ~CN --comment Secret")).ExitCode);
        }
        finally
        {
            await BringBackAsync();
        }

        var history = await viewer.Client.Lifecycle.ListHistoryAsync(new() { Object = _scene.Ref("A") });

        Assert.Equal("(restricted)", history.Entries[^1].Comment);
    }

    [Fact]
    public async Task Nothing_is_followed_ahead_beside_a_replica_that_knows_only_the_cursor()
    {
        const string Ahead = "SELECT position FROM lifecycle.followed_ahead ORDER BY position";
        await _scene.CreateAsync("A");
        await using var oldReplica = await ConnectAsEarlierReleaseAsync("lifecycle");
        await using var hold = await HoldFollowersAsync();
        var aheadAlready = await _scene.Server.QueryAsync(Ahead);
        await _scene.CreateAsync([.. Enumerable.Range(0, 2500).Select(index => $"P{index}")]);

        var move = _scene.SetStateAsync("A", "released");

        await UntilAsync("the call has ended, or queues with the follower", async () =>
            move.IsCompleted || await _scene.Server.QueryAsync($"""
                SELECT pid FROM pg_stat_activity
                WHERE application_name LIKE 'plm-lifecycle%' AND {hold.ProcessID} = ANY(pg_blocking_pids(pid))
                """) is [_, _]);
        Assert.Equal(aheadAlready, await _scene.Server.QueryAsync(Ahead));
        await hold.CloseAsync();
        await move.WaitAsync(Patience);
        Assert.Equal(["created", "set-state"], await StoredCausesAsync("A"));
    }

    [Fact]
    public async Task No_move_is_kept_for_workflow_beside_a_replica_that_would_overtake_it()
    {
        await _scene.ChainAsync("w", "", "kind: timer, wait: 9w");
        await _scene.ApplyAsync(Attended);
        await _scene.CreateTypedAsync("T", "~thing");
        await using var oldReplica = await ConnectAsEarlierReleaseAsync("lifecycle");
        await TakeDownAsync("workflow.processes");
        try
        {
            await RefusedAsync(
                ErrorReason.Unavailable, _scene.Admin.Lifecycle.PromoteAsync(new() { Objects = { _scene.Ref("T") } }));

            Assert.Empty(await _scene.Server.QueryAsync("SELECT id FROM lifecycle.workflow_outbox"));
            Assert.Equal(["created"], await StoredCausesAsync("T"));
        }
        finally
        {
            await BringBackAsync();
        }

        await UntilAsync("the workflow has started", async () => (await _scene.ProcessesAsync("T")).Count == 1);
    }

    /// <summary>Such a connection is all that a replica of 0.1.0 shows of itself.</summary>
    private async Task<NpgsqlConnection> ConnectAsEarlierReleaseAsync(string service)
    {
        var connection =
            new NpgsqlConnection($"{_scene.Server.Addresses.Database};Pooling=false;Application Name=plm-{service}");
        await connection.OpenAsync();
        return connection;
    }

    /// <summary>From the table, since a call that lists the history would have it written.</summary>
    private async Task<List<object>> StoredCausesAsync(string number) => await _scene.Server.QueryAsync(
        $"SELECT cause FROM lifecycle.history WHERE version_id = {(await _scene.GetAsync(number)).Id} "
        + "ORDER BY event_position");

    /// <summary>Takes the turns of the followers, as a replica that is busy with a long event has them.</summary>
    private async Task<NpgsqlConnection> HoldFollowersAsync()
    {
        var connection = new NpgsqlConnection($"{_scene.Server.Addresses.Database};Pooling=false");
        await connection.OpenAsync();
        await using var command = connection.CreateCommand();
        command.CommandText = """
            SELECT pg_advisory_lock(hashtextextended(name, 0))
            FROM unnest('{lifecycle:cursor:versioning, change:cursor:versioning, change:cursor:change}'::text[]) AS name
            """;
        await command.ExecuteNonQueryAsync();
        return connection;
    }

    /// <summary>Writes to the table fail as they do while a database is starting.</summary>
    private Task<List<object>> TakeDownAsync(string table) => _scene.Server.QueryAsync($"""
        CREATE FUNCTION public.down() RETURNS trigger LANGUAGE plpgsql
          AS 'BEGIN RAISE cannot_connect_now; END';
        CREATE TRIGGER down BEFORE INSERT OR UPDATE ON {table} FOR EACH ROW EXECUTE FUNCTION public.down()
        """);

    private Task<List<object>> BringBackAsync() => _scene.Server.QueryAsync("DROP FUNCTION public.down() CASCADE");
}
