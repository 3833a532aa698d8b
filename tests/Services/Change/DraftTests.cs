using Google.Protobuf;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Tests.Change;

/// <summary>In each scene T uses A, and A uses X and Y. All are released, and CN1 and CN2 are open.</summary>
public sealed class DraftTests
{
    [Fact]
    public async Task A_canceled_notices_draft_is_not_the_latest_and_the_next_notice_starts_from_the_release()
    {
        var scene = await OpenAsync();
        await scene.RunAsync("change add ~CN1 ~A");
        await scene.RunAsync("checkout ~A");
        await scene.RunAsync("line set ~A ~X --quantity 9");
        await scene.RunAsync("checkin ~A");

        await scene.RunAsync("change cancel ~CN1");

        Assert.Equal("T/A.1 A/A.1 X/A.1 Y/A.1", await scene.BomAsync("T"));
        await scene.RunAsync("change add ~CN2 ~A");
        await scene.ApproveAsync("CN2");
        Assert.Equal("T/A.1 A/B.1 X/A.1 Y/A.1", await scene.BomAsync("T", "1"));
        Assert.Contains("9 ea", await scene.RunAsync("bom ~A --revision B@~CN1"));
    }

    [Fact]
    public async Task A_second_notice_drafts_from_the_released_revision()
    {
        var scene = await OpenAsync();
        await scene.RunAsync("change add ~CN1 ~A");
        await scene.RunAsync("checkout ~A");
        await scene.RunAsync("line set ~A ~X --quantity 9");
        await scene.RunAsync("checkin ~A");

        await scene.RunAsync("change add ~CN2 ~A");
        await scene.ApproveAsync("CN2");

        Assert.Equal("T/A.1 A/B.1 X/A.1 Y/A.1", await scene.BomAsync("T", "1"));
        Assert.Equal("T/A.1 A/C.3 X/A.1*9 Y/A.1", await scene.BomAsync("T"));
    }

    [Theory, InlineData("revise ~A"), InlineData("revise ~A --one-off")]
    public async Task An_open_notices_draft_is_not_revised(string command)
    {
        var scene = await OpenAsync();
        await scene.RunAsync("change add ~CN1 ~A");

        var outcome = await scene.TryAsync(command);

        Assert.Contains("it is the draft of an open notice", outcome.Errors);
    }

    [Fact]
    public async Task Neither_notice_sees_the_others_edits()
    {
        var scene = await BothAsync();

        Assert.Equal("A/B X/A*9 Y/A", await DraftAsync(scene, "CN1"));
        Assert.Equal("A/B@CN2 X/A Y/A*4", await DraftAsync(scene, "CN2"));
        await scene.OpenAsync("CN3");
        Assert.Equal("A/A X/A Y/A", await DraftAsync(scene, "CN3"));
        Assert.DoesNotContain(scene["~X"], await scene.RunAsync("diff ~T --change ~CN2"));
        Assert.Contains(scene["B@~CN2"], await scene.RunAsync("show ~A --change ~CN2"));
    }

    [Theory, InlineData("CN1", "CN2", "X/A.1*9 Y/A.1"), InlineData("CN2", "CN1", "X/A.1 Y/A.1*4")]
    public async Task Labels_follow_the_order_of_release_and_the_later_has_both_changes(
        string first, string second, string between)
    {
        var scene = await BothAsync();
        await scene.AddAsync(first, "A", scene.Serial("T", "100-"));
        await scene.AddAsync(second, "A", scene.Serial("T", "200-"));

        Assert.Equal("B", ReleasedAs(await scene.PreviewAsync(first)));
        await scene.ApproveAsync(first);
        Assert.Equal("C", ReleasedAs(await scene.PreviewAsync(second)));
        await scene.ApproveAsync(second);

        Assert.Equal("T/A.1 A/A.1 X/A.1 Y/A.1", await scene.BomAsync("T", "99"));
        Assert.Equal($"T/A.1 A/B.2 {between}", await scene.BomAsync("T", "100"));
        Assert.Equal("T/A.1 A/C.3 X/A.1*9 Y/A.1*4", await scene.BomAsync("T", "200"));
        Assert.Equal("system", (await scene.GetAsync("A", "C")).Author);
    }

    [Fact]
    public async Task A_new_label_voids_no_signature_and_the_past_keeps_the_old_one()
    {
        var scene = await BothAsync();
        var before = new Configuration { AsOf = (await scene.GetAsync("A", scene["B@~CN2"])).CheckInTime };

        await scene.ApproveAsync("CN2");

        var signed = await scene.Admin.Signatures.VerifySignaturesAsync(new() { Object = scene.Ref("CN2") });
        Assert.True(Assert.Single(signed.Verifications).Valid);
        var then = await scene.RowsAsync("A", before);
        Assert.Equal(("B", "9"), (then[0].Revision, then[1].Quantity));
    }

    [Fact]
    public async Task A_review_whose_content_changed_starts_again_with_the_same_people()
    {
        var scene = await BothAsync();
        var (ann, bob) = (await scene.UserAsync("ann"), await scene.UserAsync("bob"));
        await scene.RunAsync("change submit ~CN2 --approver ~ann --approver ~bob");
        await scene.RunAsync("task complete --object ~CN2 --vote approve", ann.Token);

        await scene.ApproveAsync("CN1");

        Assert.Equal("A/B@CN2 X/A*9 Y/A*4", await DraftAsync(scene, "CN2"));
        Assert.Contains("the review starts again", await ToldAsync(ann));
        await scene.RunAsync("task complete --object ~CN2 --vote approve", bob.Token);
        Assert.Equal("under-review", await scene.StatesAsync("CN2"));
        await scene.RunAsync("task complete --object ~CN2 --vote approve", ann.Token);
        Assert.Equal("T/A.1 A/C.3 X/A.1*9 Y/A.1*4", await scene.BomAsync("T", "1"));
    }

    [Theory, InlineData(true, "ours", "5"), InlineData(false, "theirs", "9")]
    public async Task A_conflict_goes_back_to_the_author(bool isSubmitted, string side, string quantity)
    {
        var scene = await OpenAsync();
        var author = await scene.UserAsync("author", "engineers");
        await scene.RunAsync("line set ~A ~X --quantity 9 --change ~CN1");
        await scene.RunAsync("change create --number ~Mine --title Mine", author.Token);
        await scene.RunAsync("line set ~A ~X --quantity 5 --change ~Mine", author.Token);
        if (isSubmitted)
        {
            await scene.RunAsync("change submit ~Mine --approver admin", author.Token);
        }

        await scene.ApproveAsync("CN1");

        Assert.Equal("open", await scene.StatesAsync("Mine"));
        Assert.Contains("conflicts with this notice", await ToldAsync(author));
        Assert.Contains("ours is", (await scene.TryAsync("change submit ~Mine", author.Token)).Errors);
        await scene.RunAsync($"change merge ~Mine --choose *={side}", author.Token);
        await scene.ApproveAsync("Mine");
        Assert.Equal($"T/A.1 A/C.3 X/A.1*{quantity} Y/A.1", await scene.BomAsync("T", "1"));
    }

    [Fact]
    public async Task A_draft_that_was_checked_out_is_merged_when_it_is_submitted()
    {
        var scene = await BothAsync();
        await scene.RunAsync("checkout ~A --change ~CN2");
        await scene.ApproveAsync("CN1");
        await scene.RunAsync("checkin ~A");

        await scene.ApproveAsync("CN2");

        Assert.Equal("T/A.1 A/C.4 X/A.1*9 Y/A.1*4", await scene.BomAsync("T", "1"));
    }

    [Fact]
    public async Task A_release_by_another_route_is_merged_in_before_it_returns()
    {
        var scene = await BothAsync();
        await scene.RunAsync("change cancel ~CN1 --keep");

        await scene.RunAsync("state set released ~A");

        Assert.Equal("A/B@CN2 X/A*9 Y/A*4", await DraftAsync(scene, "CN2"));
    }

    [Fact]
    public async Task Work_that_another_release_has_passed_is_not_released_until_it_is_merged()
    {
        var scene = await BothAsync();
        await scene.RunAsync("change cancel ~CN1 --keep");
        await scene.ApproveAsync("CN2");

        Assert.Contains("lacks the changes", (await scene.TryAsync("state set released ~A")).Errors);
        await scene.RunAsync("merge ~A --from B");
        await scene.RunAsync("state set released ~A");
        Assert.Equal("T/A.1 A/C.3 X/A.1*9 Y/A.1*4", await scene.BomAsync("T", "1"));
    }

    [Theory, InlineData("100-", true), InlineData("200-", false), InlineData("300-", false)]
    public async Task A_preview_warns_when_its_range_brings_another_change_forward(string serials, bool warns)
    {
        var scene = await BothAsync();
        await scene.AddAsync("CN1", "A", scene.Serial("T", "200-"));
        await scene.AddAsync("CN2", "A", scene.Serial("T", serials));
        await scene.ApproveAsync("CN1");

        var warnings = (await scene.PreviewAsync("CN2")).NamedWarnings
            .Where(one => one.Name == "brings-change-forward");

        Assert.Equal(
            warns ? ["A B@CN2 builds on A B, so it brings that change forward to serial 100-199 of T."] : [],
            warnings.Select(warning => scene.Plain(warning.Text)));
    }

    [Fact]
    public async Task A_write_by_number_alone_means_the_own_check_out_and_is_otherwise_refused_with_the_choices()
    {
        var scene = await BothAsync();

        var refusal = scene.Plain((await scene.TryAsync("checkout ~A")).Errors);
        await scene.RunAsync("checkout ~A --change ~CN2");
        await scene.RunAsync("line set ~A ~Y --quantity 6");
        await scene.RunAsync("checkin ~A");

        Assert.Contains("A B is the draft of CN1.", refusal);
        Assert.Contains("A B@CN2 is the draft of CN2.", refusal);
        Assert.Equal("A/B@CN2 X/A Y/A*6", await DraftAsync(scene, "CN2"));
        Assert.Contains("no draft of", (await scene.TryAsync("checkout ~X --change ~CN2")).Errors);
        Assert.Contains("several drafts", (await scene.TryAsync("effectivity set ~A --context ~T --serial 5-")).Errors);
        var import = await RefusedAsync(ErrorReason.InvalidField, scene.ImportAsync("A X 3"));
        Assert.Contains("several drafts", import.Message);
    }

    [Fact]
    public async Task An_import_under_a_second_notice_gets_its_own_draft()
    {
        var scene = await OpenAsync();
        await scene.RunAsync("line set ~A ~X --quantity 9 --change ~CN1");
        var file = scene.File("parent,number,quantity\n~A,~X,1\n~A,~Y,4\n");
        file.Notice = scene.Ref("CN2");

        await scene.Admin.Imports.ImportBomAsync(file);

        Assert.Equal("A/B X/A*9 Y/A", await DraftAsync(scene, "CN1"));
        Assert.Equal("A/B@CN2 X/A Y/A*4", await DraftAsync(scene, "CN2"));
    }

    [Fact]
    public async Task An_import_that_names_no_notice_warns_when_it_changes_a_notices_draft()
    {
        var scene = await DraftSteps.OpenAsync("line set ~A ~Y --quantity 2 --change ~CN1");

        var warning = Assert.Single((await scene.ImportAsync("A X 1", "A Y 1")).Warnings);

        Assert.StartsWith("A B is the draft of a change notice", scene.Plain(warning));
    }

    [Fact]
    public async Task One_step_edits_a_line_with_its_range_and_takes_a_new_child_along()
    {
        var scene = await OpenAsync();
        await scene.CreateAsync("New");
        await scene.RunAsync("change create --number ~CT --title Part --task-of ~CN1");

        await scene.RunAsync("line add ~A ~New --quantity 2 --change ~CT --context ~T --serial 100-");
        await scene.RunAsync("line remove ~A ~Y --change ~CN1");
        await scene.ApproveAsync("CN1");

        Assert.Equal("T/A.1 A/A.1 X/A.1 Y/A.1", await scene.BomAsync("T", "99"));
        Assert.Equal("T/A.1 A/B.3 X/A.1 New/A.1*2", await scene.BomAsync("T", "100"));
    }

    [Theory]
    [InlineData("line add ~A ~T"), InlineData("line remove ~A ~Nothing"), InlineData("line set ~A ~X --quantity lots")]
    public async Task A_refused_edit_leaves_nothing_on_the_notice(string command)
    {
        var scene = await OpenAsync();

        Assert.Equal(1, (await scene.TryAsync($"{command} --change ~CN1")).ExitCode);

        Assert.Equal("A", (await scene.GetAsync("A")).Revision);
        Assert.Empty((await scene.Admin.Changes.GetChangeAsync(new() { Change = scene.Ref("CN1") })).Change.Results);
    }

    [Theory]
    [InlineData("change cancel ~CN1"), InlineData("state set canceled ~CN1"), InlineData("change cancel ~CT")]
    [InlineData("change remove ~CT ~A --set-aside")]
    public async Task A_draft_that_is_set_aside_is_readable_and_counts_nowhere(string command)
    {
        var scene = await OpenAsync();
        await scene.CreateAsync("New");
        await scene.RunAsync("change create --number ~CT --title Part --task-of ~CN1");
        await scene.RunAsync("line add ~A ~New --change ~CT");

        await scene.RunAsync(command);

        Assert.Equal("T/A.1 A/A.1 X/A.1 Y/A.1", await scene.BomAsync("T"));
        Assert.Contains(scene["~New"], await scene.RunAsync("bom ~A --revision B@~CN1"));
        Assert.DoesNotContain(scene["~A"], await scene.RunAsync("where-used ~New"));
        Assert.DoesNotContain(scene["~A "], await scene.RunAsync("search ~A --state in-work"));
        Assert.Equal("in-work", await scene.StatesAsync("New"));
        Assert.Contains("set aside", (await scene.TryAsync("checkout ~A --revision B@~CN1")).Errors);
        Assert.Contains("set aside", (await scene.TryAsync("state set released ~A --revision B@~CN1")).Errors);
    }

    [Fact]
    public async Task A_check_out_outlives_the_cancellation_and_another_notice_can_go_on_from_it()
    {
        var scene = await OpenAsync();
        await scene.AddAsync("CN1", "A");
        await scene.RunAsync("checkout ~A");
        await scene.RunAsync("line set ~A ~X --quantity 9 --change ~CN1");
        await scene.RunAsync("change cancel ~CN1");

        await scene.RunAsync("checkin ~A");
        await scene.RunAsync("change add ~CN2 ~A --revision B@~CN1");
        await scene.ApproveAsync("CN2");

        Assert.Equal("T/A.1 A/B.1 X/A.1*9 Y/A.1", await scene.BomAsync("T", "1"));
    }

    [Fact]
    public async Task A_view_version_branched_from_a_draft_is_not_released_before_it()
    {
        var scene = await OpenAsync();
        await scene.RunAsync("line set ~A ~X --quantity 9 --change ~CN1");
        await scene.RunAsync("view branch Manufacturing ~A");

        var early = await scene.TryAsync("state set released ~A --view Manufacturing");
        await scene.ApproveAsync("CN1");

        Assert.Contains("builds on the draft of an open notice", early.Errors);
        await scene.RunAsync("state set released ~A --view Manufacturing");
    }

    [Fact]
    public async Task A_release_that_would_do_more_than_was_signed_starts_its_review_again()
    {
        var scene = await OpenAsync();
        var (ann, bob) = (await scene.UserAsync("ann"), await scene.UserAsync("bob"));
        await scene.RunAsync("line set ~A ~X --quantity 9 --change ~CN1");
        await scene.RunAsync("change submit ~CN1 --approver ~ann --approver ~bob");
        await scene.RunAsync("task complete --object ~CN1 --vote approve", ann.Token);
        await scene.ImportAsync("U A 1");
        await scene.SetStateAsync("U", "released");

        await scene.RunAsync("task complete --object ~CN1 --vote approve", bob.Token);

        Assert.Equal("under-review under-review", await scene.StatesAsync("CN1", "A"));
        await scene.RunAsync("task complete --object ~CN1 --vote approve", ann.Token);
        await scene.RunAsync("task complete --object ~CN1 --vote approve", bob.Token);
        Assert.Equal("U/A.1 A/B.2 X/A.1*9 Y/A.1", await scene.BomAsync("U", "1"));
    }

    [Fact]
    public async Task Of_two_notices_that_are_approved_at_once_one_is_released_and_the_other_is_reviewed_again()
    {
        var scene = await BothAsync();
        var ann = await scene.UserAsync("ann");
        await scene.RunAsync("change submit ~CN1 --approver ~ann");
        await scene.RunAsync("change submit ~CN2 --approver ~ann");

        async Task<List<long>> WaitingAsync() =>
            [.. (await ann.Client.Tasks.ListWorkItemsAsync(new())).WorkItems.Select(item => item.Id)];

        Task ApproveAsync(long id) =>
            ann.Client.Tasks.CompleteWorkItemAsync(new() { Id = id, Vote = "approve" }).ResponseAsync;

        var first = await WaitingAsync();
        await Task.WhenAll(first.Select(id => SucceedsAsync(ApproveAsync(id))));

        await UntilAsync("one is reviewed again", async () => (await WaitingAsync()).Except(first).Any());
        await ApproveAsync(Assert.Single(await WaitingAsync()));
        Assert.Equal("T/A.1 A/C.3 X/A.1*9 Y/A.1*4", await scene.BomAsync("T", "1"));
    }

    [Fact]
    public async Task A_result_that_was_linked_before_drafts_were_marked_becomes_its_notices_draft()
    {
        var scene = await OpenAsync();
        await scene.ReviseAsync("A");
        var links = ByteString.CopyFromUtf8(scene["change,kind,number\n~CN1,resulting,~A\n"]);

        await scene.Admin.ChangeMaintenance.LoadLinksAsync(new() { Content = links });

        await UntilAsync("it is marked", async () => (await scene.GetAsync("A")).ChangeId != 0);
        await scene.RunAsync("change cancel ~CN1");
        Assert.Equal("A", (await scene.GetAsync("A")).Revision);
    }

    [Fact]
    public async Task A_sandboxs_work_on_a_draft_goes_back_onto_that_draft()
    {
        var scene = await BothAsync();
        await scene.RunAsync("sandbox create ~trial");
        await scene.RunAsync("sandbox checkout ~trial ~A --change ~CN2");
        await scene.RunAsync("line set ~A ~Y --quantity 7 --sandbox ~trial");

        await scene.RunAsync("sandbox checkin ~trial");

        Assert.Equal("A/B X/A*9 Y/A", await DraftAsync(scene, "CN1"));
        Assert.Equal("A/B@CN2 X/A Y/A*7", await DraftAsync(scene, "CN2"));
    }

    [Fact]
    public async Task A_notice_that_the_caller_may_not_read_is_neither_named_nor_usable()
    {
        var scene = await BothAsync();
        var engineer = await scene.UserAsync("engineer", "engineers");
        await scene.HideAsync("CN1");

        var unclear = await scene.TryAsync("checkout ~A", engineer.Token);

        Assert.Contains("several drafts", unclear.Errors);
        Assert.DoesNotContain("CN1", unclear.Errors);
        Assert.Equal(1, (await scene.TryAsync("bom ~A --change ~CN1", engineer.Token)).ExitCode);
        Assert.Equal(1, (await scene.TryAsync("line remove ~A ~X --change ~CN1", engineer.Token)).ExitCode);
    }

    private static string ReleasedAs(PreviewReleaseResponse preview) =>
        preview.Effects.Single(effect => effect.State == "released").Revision;

    private static async Task<string> ToldAsync(Person person) => string.Join(
        '\n', (await person.Client.Tasks.ListNotificationsAsync(new())).Notifications.Select(one => one.Text));

    /// <summary>A as a notice has it, as in "A/B X/A*9".</summary>
    private static async Task<string> DraftAsync(Scene scene, string notice)
    {
        var rows = await scene.RowsAsync("A", new() { Change = scene.Prefix + notice });
        var shown = rows.Select(row => $"{row.Number}/{row.Revision}{(row.Quantity == "1" ? "" : $"*{row.Quantity}")}");
        return scene.Plain(string.Join(' ', shown));
    }

    /// <summary>CN1 has made X 9, and then CN2 has made Y 4.</summary>
    private static async Task<Scene> BothAsync()
    {
        var scene = await OpenAsync();
        await scene.RunAsync("line set ~A ~X --quantity 9 --change ~CN1");
        await scene.RunAsync("line set ~A ~Y --quantity 4 --change ~CN2");
        return scene;
    }

    private static async Task<Scene> OpenAsync()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T A 1", "A X 1", "A Y 1");
        await scene.OpenAsync("CN1");
        await scene.OpenAsync("CN2");
        return scene;
    }
}
