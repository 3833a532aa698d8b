using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Change;

/// <summary>Ways around a review, and ways to a wrong answer, that must stay shut.</summary>
public sealed class ReleasedDataTests
{
    [Fact]
    public async Task What_was_released_cannot_be_edited_by_setting_it_back()
    {
        var scene = await ReleasedAsync();

        await scene.SetStateAsync("B", "in-work");

        await RefusedAsync(ErrorReason.Frozen, scene.CheckOutAsync("B"));
        await RefusedAsync(ErrorReason.Frozen, scene.ImportAsync("B C 5"));
    }

    [Fact]
    public async Task A_recursive_release_neither_drops_a_planned_range_nor_revives_what_is_obsolete()
    {
        var scene = await ReleasedAsync();
        await NoticeAsync(scene, "CN", "100-");
        await RefusedAsync(ErrorReason.Vetoed, scene.SetStateAsync("A", "released", recursive: true));
        await scene.SetStateAsync("CN", "canceled");

        await scene.SetStateAsync("C", "obsolete");

        await RefusedAsync(ErrorReason.WrongState, scene.SetStateAsync("A", "released", recursive: true));
    }

    [Fact]
    public async Task An_engineer_cannot_be_the_only_approver_of_their_own_submission()
    {
        var scene = await ReleasedAsync();
        var engineer = await scene.UserAsync("engineer", "engineers");
        await NoticeAsync(scene, "CN", "100-");

        await RefusedAsync(
            ErrorReason.NotAuthorized,
            engineer.Client.Changes.SubmitChangeAsync(
                new() { Change = scene.Ref("CN"), Approvers = { engineer.Name } }));
    }

    [Fact]
    public async Task A_later_revision_cannot_undo_what_was_released_after_it_was_copied()
    {
        var scene = await ReleasedAsync();
        await NoticeAsync(scene, "First", "100-");
        await NoticeAsync(scene, "Second", "200-");
        await scene.SetQuantityAsync("B", "B", "C", "7");
        await ReleaseAsync(scene, "First");

        await ReleaseAsync(scene, "Second");

        Assert.Equal("A/A.1 B/C.2 C/A.1*7", await scene.BomAsync("A", "200"));
    }

    [Theory]
    [InlineData("revise ~B --revision A --one-off", "merge ~B --from A-1")]
    [InlineData("change remove ~Second ~B", "supersede ~B", "revise ~B", "change add ~Second ~B")]
    [InlineData("merge ~B --from B", "rollback ~B")]
    public async Task Only_merging_in_what_overtook_a_result_clears_its_way(params string[] detour)
    {
        var scene = await ReleasedAsync();
        await NoticeAsync(scene, "First", "100-");
        await NoticeAsync(scene, "Second", "200-");
        await scene.SetQuantityAsync("B", "B", "C", "7");

        // A draft that is checked out is not merged by itself.
        await scene.RunAsync("checkout ~B --change ~Second");
        await ReleaseAsync(scene, "First");
        await scene.RunAsync("undo-checkout ~B");

        foreach (var command in detour)
        {
            await scene.RunAsync(command);
        }

        Assert.Contains("has been overtaken", Assert.Single((await scene.PreviewAsync("Second")).Problems));
        await scene.MergeAsync("B", from: "B");
        await scene.AddAsync("Second", "B", scene.Serial("A", "200-"));
        await ReleaseAsync(scene, "Second");
        Assert.Matches(@"^A/A.1 B/[CD]\.\d C/A.1\*7$", await scene.BomAsync("A", "200"));
    }

    [Fact]
    public async Task A_part_that_a_notice_makes_obsolete_is_not_announced_as_released()
    {
        var scene = await ReleasedAsync();
        await NoticeAsync(scene, "CN", "100-");
        await scene.EditAsync("B", LineOperation.Remove, "C");
        await scene.AddAsync("CN", "C", target: "obsolete");

        await ReleaseAsync(scene, "CN");

        Assert.Equal("obsolete", await scene.StatesAsync("C"));
        Assert.Equal(
            ["B", "CN"],
            (await scene.EventsAsync("change")).Where(one => one.Name == "released")
                .SelectMany(one => one.Subjects, (_, subject) => scene.Plain(subject.Number)).Order());
    }

    [Fact]
    public async Task Someone_who_reads_only_what_is_released_keeps_their_answers_while_the_top_is_revised()
    {
        var scene = await ReleasedAsync();
        var shop = await scene.UserAsync("shop");
        await scene.ApplyAsync("rules: [{ domain: /, state: released, principal: user:~shop, grant: read }]");

        await scene.ReviseAsync("A");

        Assert.Equal("A/A.1 B/A.1 C/A.1*2", await scene.BomAsync("A", "5", shop.Client));
        Assert.Contains("A.1", await scene.RunAsync("show ~A", shop.Token));
    }

    [Fact]
    public async Task A_folders_new_domain_does_not_reach_an_object_that_was_given_another()
    {
        var scene = await ReleasedAsync();
        await scene.ApplyAsync("domains: [/~open]");
        await scene.HideAsync("C");
        await scene.Admin.Folders.CreateFolderAsync(new() { Path = scene["/~f"] });
        await scene.Admin.Folders.MoveObjectsAsync(
            new() { Folder = scene["/~f"], Objects = { scene.Ref("A"), scene.Ref("B") } });
        await scene.RunAsync("domain replace --from ~C --to ~B");

        var answer = await scene.Admin.Folders.AssignDomainAsync(
            new() { Domain = scene["/~open"], Targets = { new DomainHolder { Folder = scene["/~f"] } } });

        Assert.Equal(["/f", "A"], answer.Changes.Select(change => scene.Plain(change.Name)));
    }

    private static async Task<Scene> ReleasedAsync()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1", "B C 2");
        await scene.SetStateAsync("A", "released", recursive: true);
        return scene;
    }

    private static async Task NoticeAsync(Scene scene, string number, string ranges)
    {
        await scene.Admin.Changes.CreateChangeAsync(new() { Number = scene.Prefix + number, Title = "A change" });
        await scene.Admin.Changes.AddResultsAsync(new()
        {
            Change = scene.Ref(number),
            Objects = { scene.Ref("B") },
            Effectivity = scene.Serial("A", ranges),
        });
    }

    private static async Task ReleaseAsync(Scene scene, string notice)
    {
        await scene.Admin.Changes.SubmitChangeAsync(new() { Change = scene.Ref(notice), Approvers = { "admin" } });
        await scene.Admin.Tasks.CompleteWorkItemAsync(new() { Object = scene.Ref(notice), Vote = "approve" });
    }
}
