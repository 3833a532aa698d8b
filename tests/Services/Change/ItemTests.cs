using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Change;

public sealed class ItemTests
{
    [Theory, BothWays]
    public async Task A_report_leads_to_a_request_a_notice_and_tasks_and_the_release_resolves_upwards(Serving serving)
    {
        var scene = await ChangeSteps.ReleasedAsync(serving, "A B 1", "A C 1");
        var (worker, checker) = (await scene.UserAsync("worker", "engineers"), await scene.UserAsync("checker"));
        await scene.OpenAsync("PR", "problem-report", "B");
        await scene.ApproveAsync("PR");
        await scene.RunAsync("change create --type change-request --number ~CR --title Fix --addresses ~PR");
        Assert.Equal("returned", (await scene.ApproveAsync("CR", "reject")).Result);
        await scene.ApproveAsync("CR");
        await scene.RunAsync("change create --number ~CN --title Fix --addresses ~CR");
        await scene.RunAsync("change create --number ~Later --title Rest --addresses ~CR");
        await scene.RunAsync("change create --number ~CT --title Draw --task-of ~CN");
        await scene.RunAsync("change submit ~CT --role assignee=~worker --approver ~checker");

        var shown = await scene.RunAsync("change add ~CT ~B --on-order return --finished use-as-is", worker.Token);
        await RefusedAsync(ErrorReason.ReleaseBlocked, scene.ApproveAsync("CN"));
        foreach (var vote in (string[])["reject", "approve"])
        {
            await scene.AnswerAsync(worker, "CT");
            await scene.AnswerAsync(checker, "CT", vote);
        }

        await scene.ApproveAsync("CN");
        Assert.Matches("affected +B +A.1 +released +on order: return; finished: use-as-is", scene.Plain(shown));
        Assert.Equal("released resolved resolved implementation", await scene.StatesAsync("B", "CT", "CN", "CR"));
        await scene.RunAsync("change cancel ~Later");
        Assert.Equal("resolved resolved", await scene.StatesAsync("CR", "PR"));
    }

    [Theory]
    [InlineData("approve approve reject", "released")]
    [InlineData("approve reject reject", "in-work")]
    public async Task On_the_full_track_a_majority_of_the_board_decides_first(string votes, string state)
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "A B 1");
        var analyst = await scene.UserAsync("analyst");
        var board = await Task.WhenAll("xyz".Select(name => scene.UserAsync($"{name}")));
        await scene.RunAsync("change create --number ~CN --title Big --track full");
        await scene.AddAsync("CN", "B");
        await scene.RunAsync("change submit ~CN --role analyst=~analyst --role board=~x,~y,~z --approver ~x");

        await scene.AnswerAsync(analyst, "CN");
        Assert.Equal("under-review", (await scene.GetAsync("B", by: board[2].Client)).State);
        foreach (var (member, vote) in board.Zip(votes.Split(' ')))
        {
            await scene.AnswerAsync(member, "CN", vote);
        }

        if (state == "released")
        {
            await scene.AnswerAsync(board[0], "CN", "approve");
        }

        Assert.Equal(state, await scene.StatesAsync("B"));
    }

    [Fact]
    public async Task One_notice_replaces_a_component_everywhere_and_makes_it_obsolete()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "Top A 1", "Top B 1", "A Old 2", "B Old 3");
        await scene.CreateAsync("New");
        await scene.OpenAsync("CN");

        Assert.Contains("would contain itself", (await scene.TryAsync("change replace ~CN ~Old ~Top")).Errors);
        Assert.Equal("released", await scene.StatesAsync("A"));
        await scene.RunAsync("change replace ~CN ~Old ~New --context ~Top --serial 100-");
        await scene.AddAsync("CN", "Old", target: "obsolete");
        await scene.AddAsync("CN", "New", target: "obsolete");
        Assert.Contains(
            "A B uses New, which this notice withdraws.",
            (await scene.PreviewAsync("CN")).Problems.Select(scene.Plain));
        await scene.AddAsync("CN", "New", target: "released");
        await scene.ApproveAsync("CN");

        Assert.Equal("Top/A.1 A/B.2 New/A.1*2 B/B.2 New/A.1*3", await scene.BomAsync("Top", "100"));
        Assert.Equal("Top/A.1 A/A.1 Old/A.1*2 B/A.1 Old/A.1*3", await scene.BomAsync("Top", "99"));
        Assert.Equal("obsolete", await scene.StatesAsync("Old"));
    }

    [Fact]
    public async Task Its_owner_cancels_a_notice_under_review_with_its_tasks_and_frees_its_results()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "A B 1");
        var (owner, other) = (await scene.UserAsync("owner", "engineers"), await scene.UserAsync("other", "engineers"));
        string[] commands =
        [
            "create --number ~CN --title Mine", "create --number ~CT --title Part --task-of ~CN", "add ~CT ~B",
            "submit ~CN",
        ];
        foreach (var command in commands)
        {
            await scene.RunAsync($"change {command}", owner.Token);
        }

        await RefusedAsync(ErrorReason.WrongState, scene.AddAsync("CT", "A"));
        await RefusedAsync(
            ErrorReason.NotAuthorized, other.Client.Changes.CancelChangeAsync(new() { Change = scene.Ref("CN") }));
        await scene.RunAsync("change cancel ~CN", owner.Token);

        Assert.Equal(
            ("canceled canceled released", ""),
            (await scene.StatesAsync("CN", "CT", "B"), await scene.IndicatorsAsync("B")));
        Assert.Equal("in-work", (await scene.GetAsync("B", scene["B@~CN"])).State);
    }

    [Fact]
    public async Task Impact_reaches_assemblies_documents_views_baselines_sandboxes_and_rival_changes()
    {
        var scene = await ChangeSteps.ReleasedAsync(
            Serving.OneProcess, "Top A 1", "A B 1", "Secret B 1", "Top Apart 1");
        var engineer = await scene.UserAsync("engineer", "engineers");
        await scene.CreateTypedAsync("Drawing", "document");
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "B");
        await scene.CheckOutAsync("B");
        await scene.Admin.Objects.EditObjectsAsync(new()
        {
            Edits =
            {
                new ObjectEdit
                {
                    Object = scene.Ref("B"),
                    AddLinks = { new LinkEdit { Kind = LinkKind.Describes, Document = scene.Ref("Drawing") } },
                },
            },
        });
        await scene.CheckInAsync("B");
        string[] commands =
        [
            "view branch Manufacturing ~B", "baseline create ~BL ~Top", "sandbox create ~S", "sandbox checkout ~S ~B",
        ];
        foreach (var command in commands)
        {
            await scene.RunAsync(command);
        }

        await scene.OpenAsync("Near", "change-request", "B");
        await scene.OpenAsync("Above", "", "A");
        await scene.OpenAsync("Far", "", "Apart");
        await scene.HideAsync("Secret");

        var all = await scene.Admin.Changes.AnalyzeImpactAsync(new() { Change = scene.Ref("CN") });
        var limited = await engineer.Client.Changes.AnalyzeImpactAsync(new() { Change = scene.Ref("CN") });

        Assert.Equal(
            [
                "A Assembly", "B Start", "B Start", "B ViewVersion", "Drawing Document", "Secret Assembly!",
                "Top Assembly!",
            ],
            all.Trace.Objects.Select(
                one =>
                    scene.Plain($"{one.Object.Number} {one.Relation}{(one.EndItem ? "!" : "")}"))
                        .Order(StringComparer.Ordinal));
        Assert.Equal(
            ("BL", "S"), (scene.Plain(all.Trace.Baselines.Single()), scene.Plain(all.Trace.Sandboxes.Single())));
        Assert.Equal(
            ["Above False", "Near True"],
            all.Collisions.Select(one => scene.Plain($"{one.Mention.Change.Number} {one.Direct}")).Order());
        Assert.True(limited.Trace.Incomplete);
        Assert.DoesNotContain("Secret", $"{limited}");
        Assert.Empty(limited.Trace.Sandboxes);
    }
}
