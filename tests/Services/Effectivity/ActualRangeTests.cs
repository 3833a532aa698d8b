using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Npgsql;
using Plm.Tests.Change;
using Plm.Versioning.V1;
using static Plm.Tests.Effectivity.RangeSteps;

namespace Plm.Tests.Effectivity;

/// <summary>When a range becomes actual, who gives it up, and who gets it back.</summary>
public sealed class ActualRangeTests
{
    [Fact]
    public async Task A_one_off_gives_up_what_a_later_release_claims()
    {
        var scene = await ReleasedForAsync("1-");
        await scene.RunAsync("revise ~P --one-off");
        await scene.RunAsync("state set released ~P --revision A-1");
        await scene.RunAsync("effectivity set ~P --revision A-1 --context ~T --serial 105-");
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "P", scene.Serial("T", "120-"));

        await scene.ApproveAsync("CN");

        Assert.Equal("A A-1 B", await scene.PicksAsync([104, 119, 125]));
        Assert.Equal("A: 1-104; A-1: 105-119; B: 120-", await scene.RangesAsync());
    }

    [Fact]
    public async Task Ranges_of_the_first_release_show_their_overlaps_and_are_given_back_by_their_history()
    {
        var scene = await ReleasedForAsync("1-");
        await scene.ReviseAsync("P");
        await scene.SetStateAsync("P", "released");
        await scene.RunAsync("revise ~P --revision A --one-off");
        await scene.RunAsync("state set released ~P --revision A-1");
        await StoreAsFirstReleaseAsync(scene, ("A", "1-"));
        await StoreAsFirstReleaseAsync(scene, ("A", "1-49"), ("B", "50-"));
        await StoreAsFirstReleaseAsync(scene, ("A-1", "200-209"));
        Assert.Matches("none of T +200-209", scene.Plain(await scene.RunAsync("effectivity coverage ~P")));

        await scene.RunAsync("effectivity set ~P --revision B --context ~T --serial 70-");

        Assert.Equal("A: 1-69; B: 70-199, 210-; A-1: 200-209", await scene.RangesAsync());
    }

    [Theory]
    [InlineData("A-1", "B")]
    [InlineData("B", "A-1")]
    public async Task After_an_upgrade_the_later_release_of_a_one_off_and_a_revision_wins(string last, string first)
    {
        var scene = await ReleasedForAsync("1-");
        string Making(string revision) => $"revise ~P --revision A {(revision == "B" ? "" : "--one-off")}";
        await scene.RunAllAsync(
            Making(last), Making(first), $"state set released ~P --revision {first}",
            $"state set released ~P --revision {last}");
        await StoreAsFirstReleaseAsync(scene, ("A", "1-99"), (first, "100-"), (last, "120-"));

        await UpgradeFromStampsWithNoTimeAsync(scene);

        Assert.Equal($"A {first} {last}", await scene.PicksAsync([99, 119, 120]));
        var past = new Configuration
        {
            Effectivity = scene.Serial("T", "120"),
            AsOf = DateTime.UtcNow.ToTimestamp(),
        };
        Assert.Equal(last, (await scene.RowsAsync("T", past))[1].Revision);
    }

    [Fact]
    public async Task Coverage_counts_the_units_of_a_one_off()
    {
        var scene = await ReleasedForAsync("1-9,20-");
        await scene.RunAsync("revise ~P --one-off");
        await scene.RunAsync("state set released ~P --revision A-1");
        await scene.RunAsync("effectivity set ~P --revision A-1 --context ~T --serial 10-14");

        Assert.Contains("serial 15-19 of T", scene.Plain(await scene.RunAsync("effectivity coverage ~P")));
    }

    [Fact]
    public async Task The_range_of_an_unreleased_revision_becomes_actual_at_its_release()
    {
        var scene = await ReleasedForAsync("1-");
        await scene.ReviseAsync("P");

        await scene.RunAsync("effectivity set ~P --context ~T --serial 50-");

        Assert.Equal("A A", await scene.PicksAsync([49, 50]));
        await scene.RunAsync("state set released ~P");
        Assert.Equal("A: 1-49; B: 50-", await scene.RangesAsync());
    }

    [Fact]
    public async Task A_narrowed_range_goes_back_to_the_revisions_that_had_those_units()
    {
        var scene = await ReleasedForAsync("1-", "50-", "40-");

        await scene.RunAsync("effectivity set ~P --revision C --context ~T --serial 70-");

        Assert.Equal("A: 1-49; B: 50-69; C: 70-", await scene.RangesAsync());
    }

    [Fact]
    public async Task An_old_revision_does_not_get_what_a_later_one_keeps_and_the_tool_says_so()
    {
        var scene = await ReleasedForAsync("1-", "50-");

        var outcome = await scene.TryAsync("effectivity set ~P --revision A --context ~T --serial 1-60");

        Assert.Contains("P A does not get serial 50-60 of T", scene.Plain(outcome.Errors));
        Assert.Equal("A: 1-49; B: 50-", await scene.RangesAsync());
    }

    [Fact]
    public async Task Undoing_a_release_gives_its_units_back_until_it_is_released_again()
    {
        var scene = await ReleasedForAsync("1-", "50-", "100-");

        await scene.RunAsync("state set in-work ~P --revision B");

        Assert.Equal("A A C", await scene.PicksAsync([49, 50, 100]));
        await scene.RunAsync("state set released ~P --revision B");
        Assert.Equal("A: 1-49; B: 50-99; C: 100-", await scene.RangesAsync());
    }

    [Fact]
    public async Task A_cleared_range_goes_back_and_the_past_still_has_it()
    {
        var scene = await ReleasedForAsync("1-", "50-");

        await scene.RunAsync("effectivity clear ~P --context ~T --kind serial --reason Mistaken");

        Assert.Equal("A: 1-", await scene.RangesAsync());
        Assert.Matches(
            @"serial 50- of T .*\n.*cleared +admin +Mistaken",
            scene.Plain(await scene.RunAsync("effectivity history ~P")));
        var again = await scene.TryAsync("effectivity clear ~P --context ~T --kind serial");
        Assert.Contains("P B has no serial range of T", scene.Plain(again.Errors));
    }

    [Fact]
    public async Task The_history_says_who_why_and_under_which_notice_for_close_offs_too()
    {
        var scene = await ReleasedForAsync("1-", "100-");
        var manager = await scene.UserAsync("manager", "administrators");

        await scene.RunAsync("effectivity set ~P --context ~T --serial 120- --reason 'Late parts'", manager.Token);

        var history = scene.Plain(await scene.RunAsync("effectivity history ~P --revision A"));
        Assert.Matches("serial 1-99 of T .* closed-off +admin +A change +CN1", history);
        Assert.Matches("serial 1-119 of T .* given-back +manager +Late parts", history);
    }

    [Fact]
    public async Task The_history_names_no_notice_that_the_reader_may_not_read()
    {
        var scene = await ReleasedForAsync("1-", "100-");
        var viewer = await scene.UserAsync("viewer", "viewers");
        await scene.HideAsync("CN1");

        var history = await scene.RunAsync("effectivity history ~P --format json", viewer.Token);

        Assert.Contains("100-", history);
        Assert.DoesNotContain("CN1", history);
        Assert.DoesNotContain("A change", history);
    }

    [Fact]
    public async Task The_notice_says_that_its_range_was_moved_since()
    {
        var scene = await ReleasedForAsync("1-", "100-", "200-");
        Assert.DoesNotContain("corrected", await scene.RunAsync("change show ~CN1"));

        await scene.RunAsync("effectivity set ~P --revision B --context ~T --serial 120-199");

        Assert.Contains(
            "serial 100- of T; since corrected to serial 120-199 of T by admin",
            scene.Plain(await scene.RunAsync("change show ~CN1")));
    }

    [Fact]
    public async Task A_dry_run_shows_the_units_that_would_move_and_moves_none()
    {
        var scene = await ReleasedForAsync("1-", "100-");

        var preview = scene.Plain(await scene.RunAsync("effectivity set ~P --context ~T --serial 120- --dry-run"));

        Assert.Matches("P +A +serial 1-119 of T", preview);
        Assert.Contains("In serial 100-119 of T", preview);
        Assert.Equal("A: 1-99; B: 100-", await scene.RangesAsync());
    }

    [Fact]
    public async Task Events_tell_of_every_range_that_starts_changes_or_stops_counting()
    {
        var scene = await ReleasedForAsync("1-");
        await scene.ReviseAsync("P");
        await scene.RunAsync("effectivity set ~P --context ~T --serial 50-");
        await scene.RunAsync("state set released ~P");
        await scene.RunAsync("state set in-work ~P");

        var told =
            from logged in await scene.EventsAsync("versioning")
            where logged.Name == "effectivity-changed"
            from subject in logged.Subjects.OrderBy(one => one.Revision)
            select $"{subject.Revision} {subject.Details.GetValueOrDefault("standing")} "
                + scene.Plain(subject.Details["effectivity"]);

        Assert.Equal(
            [
                "A actual serial 1- of T", "B planned serial 50- of T",
                "A actual serial 1-49 of T", "B actual serial 50- of T",
                "A actual serial 1- of T", "B withdrawn serial 50- of T",
            ],
            told);
    }

    /// <summary>Takes the times of release off P's stamps, as 0.1.0 stored them, and runs the migration.</summary>
    private static async Task UpgradeFromStampsWithNoTimeAsync(Scene scene)
    {
        var masterId = (await scene.GetAsync("P")).MasterId;
        foreach (var (table, key) in new[] { ("versions", "id"), ("lifecycle_history", "version_id") })
        {
            var ofP = $"{key} IN (SELECT id FROM versioning.versions WHERE master_id = {masterId})";
            var stamps = await scene.Server.QueryAsync($"SELECT lifecycle FROM versioning.{table} WHERE {ofP}");
            foreach (var bytes in stamps.Cast<byte[]>())
            {
                var old = new LifecycleStamp(LifecycleStamp.Parser.ParseFrom(bytes)) { ReleaseTime = null };
                await scene.Server.QueryAsync($"""
                    UPDATE versioning.{table} SET lifecycle = '\x{Convert.ToHexString(old.ToByteArray())}'
                    WHERE {ofP} AND lifecycle = '\x{Convert.ToHexString(bytes)}'
                    """);
            }
        }

        var assembly = typeof(Plm.Versioning.VersioningModule).Assembly;
        var name = assembly.GetManifestResourceNames().Single(one => one.Contains("release_times"));
        using var script = new StreamReader(assembly.GetManifestResourceStream(name));
        await scene.Server.QueryAsync($"SET search_path = versioning; {await script.ReadToEndAsync()}");
    }

    /// <summary>Writes ranges at one instant as release 0.1.0 did: with no approval, cause or author.</summary>
    private static async Task StoreAsFirstReleaseAsync(Scene scene, params (string Revision, string Serials)[] ranges)
    {
        await using var database = NpgsqlDataSource.Create(scene.Server.Addresses.Database);
        var now = DateTime.UtcNow;
        foreach (var (revision, serials) in ranges)
        {
            var normalized = await scene.Admin.Effectivity.NormalizeAsync(
                new() { Effectivities = { scene.Serial("T", serials) } });
            var stamp = normalized.Stamps[0];
            await using var command = database.CreateCommand("""
                WITH ended AS (UPDATE versioning.effectivities SET until = $5 WHERE version_id = $1 AND until IS NULL)
                INSERT INTO versioning.effectivities VALUES ($1, $2, $3, $4, $5)
                """);
            object[] values =
                [(await scene.GetAsync("P", revision)).Id, (int)stamp.Kind, stamp.ContextId, stamp.ToByteArray(), now];
            command.Parameters.AddRange(values.Select(value => new NpgsqlParameter { Value = value }).ToArray());
            await command.ExecuteNonQueryAsync();
        }
    }
}
