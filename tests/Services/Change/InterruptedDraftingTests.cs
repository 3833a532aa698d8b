using Grpc.Core;
using Plm.Versioning.V1;

namespace Plm.Tests.Change;

/// <summary>
/// An import or a line's edit under a notice is cut off before or after its commit. T uses A, which uses X, and all
/// are released. The work gives A the new part N.
/// </summary>
public sealed class InterruptedDraftingTests(SmallLimitsServer small) : IClassFixture<SmallLimitsServer>
{
    private readonly Scene _scene = new(small.Server);

    [Theory, InlineData("import"), InlineData("line")]
    public async Task Work_that_fails_at_its_commit_leaves_nothing_on_the_notice(string route)
    {
        var notice = await OpenAsync();

        await WhileFailingAsync("versioning.lines", () => Assert.ThrowsAnyAsync<RpcException>(() => DraftAsync(route)));

        Assert.Empty(await small.Server.QueryAsync($"SELECT id FROM change.links WHERE item_id = {notice.Id}"));
        Assert.Equal("", await _scene.IndicatorsAsync("A"));
    }

    [Theory, InlineData("import"), InlineData("line")]
    public async Task Work_that_is_cut_off_after_its_commit_reaches_the_notice_by_itself(string route)
    {
        await OpenAsync();

        await WhileFailingAsync("change.links", async () =>
            Assert.Contains(await DraftAsync(route), warning => warning.Contains("will list")));

        await UntilAsync("A is linked", async () => await _scene.IndicatorsAsync("A") == "A:pending B:resulting");
        await UntilAsync("nothing waits", async () =>
            (await _scene.Admin.Operations.GetStatusAsync(new() { Service = "versioning" }))
                .Figures["results_unlinked"] == 0);
    }

    [Theory, InlineData("import"), InlineData("line")]
    public async Task A_submission_has_the_results_and_ranges_of_work_that_was_cut_off(string route)
    {
        await OpenAsync();
        await WhileFailingAsync("change.links", () => DraftAsync(route));

        await _scene.ApproveAsync("CN");

        Assert.Equal(("X", "N X"), (await _scene.LeavesAsync("99"), await _scene.LeavesAsync("100")));
    }

    [Theory, InlineData("change cancel ~CN"), InlineData("state set canceled ~CN")]
    public async Task Canceling_sets_aside_the_drafts_of_work_that_was_cut_off(string cancel)
    {
        await OpenAsync();
        await WhileFailingAsync("change.links", () => DraftAsync("import"));

        await _scene.RunAsync(cancel);

        await UntilAsync("the draft is set aside", async () => (await _scene.GetAsync("A")).Revision == "A");
    }

    [Fact]
    public async Task Results_that_are_not_yet_linked_keep_their_plan_and_their_guard()
    {
        await OpenAsync();

        await WhileFailingAsync("change.links", async () =>
        {
            await DraftAsync("import");

            Assert.Contains(
                "plans it for other units",
                await _scene.RefusalOfAsync("line set ~A ~X --quantity 2 --change ~CN --context ~T --serial 5-"));
            Assert.Contains("under an open notice", await _scene.RefusalOfAsync("state set released ~N"));
        });
    }

    [Fact]
    public async Task Verify_finds_the_links_of_an_import_that_never_committed_and_recalculating_clears_them()
    {
        var notice = await OpenAsync();
        var released = await _scene.GetAsync("A");
        await small.Server.QueryAsync($"""
            INSERT INTO change.links (item_id, kind, version_id, master_id, details, modify_time) VALUES
              ({notice.Id}, 1, {released.Id}, {released.MasterId}, '', now()),
              ({notice.Id}, 2, 987654321, {released.MasterId}, '', now())
            """);
        await _scene.Admin.Changes.AddLinksAsync(new()
        {
            Change = _scene.Ref("CN"),
            Kind = Plm.Change.V1.ChangeLinkKind.Affected,
            Objects = { _scene.Ref("A"), _scene.Ref("X") },
        });
        Assert.Equal("A:pending", await _scene.IndicatorsAsync("A"));

        Assert.Contains("CN has 1 link to a version that does not exist", await FaultsAsync());

        await _scene.RunAsync("change recalculate");
        Assert.Equal("", await FaultsAsync());
        Assert.Equal(("", "A:pending"), (await _scene.IndicatorsAsync("A"), await _scene.IndicatorsAsync("X")));
    }

    [Fact]
    public async Task Verify_finds_a_draft_and_an_indicator_that_have_no_link()
    {
        var notice = await OpenAsync();
        await DraftAsync("line");
        await UntilAsync("A is linked", async () => await _scene.IndicatorsAsync("A") == "A:pending B:resulting");
        Assert.Equal("", await FaultsAsync());
        await small.Server.QueryAsync($"DELETE FROM change.links WHERE item_id = {notice.Id}");

        var faults = await FaultsAsync();

        Assert.Contains("A B is a draft of CN, and not among its results", faults);
        Assert.Contains("A A has the indicator pending, and no change names it", faults);
        await _scene.RunAllAsync("change add ~CN ~A ~N");
        Assert.Equal("", await FaultsAsync());
    }

    [Fact]
    public async Task Verify_finds_a_result_that_is_no_draft_of_its_notice()
    {
        var notice = await OpenAsync();
        await _scene.CreateAsync("W");
        var loose = await _scene.GetAsync("W");
        await small.Server.QueryAsync($"""
            INSERT INTO change.links (item_id, kind, version_id, master_id, details, modify_time)
            VALUES ({notice.Id}, 2, {loose.Id}, {loose.MasterId}, '', now())
            """);

        Assert.Contains("W A is a result of CN, and not its draft", await FaultsAsync());

        await _scene.RunAsync("change remove ~CN ~W");
        Assert.Equal("", await FaultsAsync());
    }

    private async Task<ObjectVersion> OpenAsync()
    {
        await _scene.ImportAsync("T A 1", "A X 1");
        await _scene.SetStateAsync("T", "released", recursive: true);
        await _scene.OpenAsync("CN");
        return await _scene.GetAsync("CN");
    }

    /// <summary>Returns the warnings.</summary>
    private async Task<IEnumerable<string>> DraftAsync(string route)
    {
        if (route == "import")
        {
            var import = _scene.File("parent,number,quantity\n~A,~X,1\n~A,~N,1\n");
            import.Notice = _scene.Ref("CN");
            import.Effectivity = _scene.Serial("T", "100-");
            return (await _scene.Admin.Imports.ImportBomAsync(import)).Warnings;
        }

        await _scene.CreateAsync("N");
        var edit = _scene.Edit("A", LineOperation.Add, "N");
        edit.Parent.Change = _scene["~CN"];
        edit.Effectivity = _scene.Serial("T", "100-");
        return (await _scene.Admin.Structures.EditLinesAsync(edit)).Warnings;
    }

    /// <summary>Meanwhile, a transaction that has added to the table fails as it commits.</summary>
    private async Task WhileFailingAsync(string table, Func<Task> work)
    {
        await small.Server.QueryAsync($"""
            CREATE OR REPLACE FUNCTION public.fail() RETURNS trigger LANGUAGE plpgsql
              AS 'BEGIN RAISE EXCEPTION USING ERRCODE = ''serialization_failure''; END';
            CREATE CONSTRAINT TRIGGER failing AFTER INSERT ON {table} INITIALLY DEFERRED
              FOR EACH ROW EXECUTE FUNCTION public.fail()
            """);
        try
        {
            await work();
        }
        finally
        {
            await small.Server.QueryAsync($"DROP TRIGGER failing ON {table}");
        }
    }

    /// <summary>Those that are about this scene.</summary>
    private async Task<string> FaultsAsync()
    {
        var answer = await _scene.Admin.Operations.VerifyAsync(new() { Service = "change" });
        return _scene.Plain(string.Join('\n', answer.Faults.Where(fault => fault.Contains(_scene.Prefix))));
    }
}
