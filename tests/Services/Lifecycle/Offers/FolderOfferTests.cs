using Plm.Versioning.V1;

namespace Plm.Tests.Lifecycle.Offers;

/// <summary>The first folder of a type depends on all folders, so these tests have a server of their own.</summary>
public sealed class FolderOfferTests(ClockedServer own) : IClassFixture<ClockedServer>
{
    [Theory, InlineData("folder"), InlineData("product")]
    public async Task An_action_on_a_folder_is_offered_exactly_when_it_is_accepted(string kind)
    {
        var offers = await OfferScene.CreateAsync(new(own.Server));
        var scene = offers.Scene;
        foreach (var user in OfferScene.Users)
        {
            var by = offers[user];
            async Task<string> FolderAsync()
            {
                var path = $"{(kind == "folder" ? scene[OfferScene.Folder] : "")}/{offers.NewName()}";
                var option = kind == "folder" ? "" : $"--kind {kind}";
                await scene.RunAsync($"folder create {path} --domain /~plant {option}");
                return path;
            }

            Dictionary<string, Func<string, Task>> calls = new()
            {
                [ActionNames.Rename] = async path =>
                    await by.Folders.MoveFolderAsync(new() { Path = path, NewPath = $"{path}x" }),
                [ActionNames.Move] = async path => await by.Folders.MoveFolderAsync(
                    new() { Path = path, NewPath = scene[OfferScene.OpenFolder] + path[path.LastIndexOf('/')..] }),
                [ActionNames.Delete] = async path => await by.Folders.DeleteFolderAsync(new() { Path = path }),
                [ActionNames.ChangeDomain] = async path => await by.Folders.AssignDomainAsync(
                    new() { Targets = { new DomainHolder { Folder = path } }, Domain = scene["/~aside"] }),
                ["folder"] = async path => await by.Folders.CreateFolderAsync(new() { Path = $"{path}/new" }),
                ["part"] = async path => await by.Objects.CreateObjectsAsync(
                    new() { Folder = path, Objects = { new NewObject { Number = offers.NewName() } } }),
                ["change-notice"] = path => offers.NoticeAsync(path, by: by),
            };
            var accepted = new List<string>();
            foreach (var (name, call) in calls)
            {
                if (await SucceedsAsync(call(await FolderAsync())))
                {
                    accepted.Add(name);
                }
            }

            var offer = (await by.Offers.ListActionsAsync(new() { Folders = { await FolderAsync() } })).Folders[0];
            var offered = calls.Keys.Intersect(offer.Actions.Concat(offer.CreatableTypes));
            Assert.Equal($"{user}: {string.Join(' ', accepted)}", $"{user}: {string.Join(' ', offered)}");
        }
    }

    [Fact]
    public async Task A_type_is_offered_in_the_first_folder_whose_rules_allow_it_in_its_first_state()
    {
        var scene = new Scene(own.Server);
        await scene.ApplyAsync("""
            users: [~ann]
            domains: [/~open, /~late]
            rules:
              - { domain: /~open, principal: user:~ann, grant: read }
              - { domain: /~late, principal: user:~ann, grant: read }
              - { domain: /~open, type: problem-report, state: open, principal: user:~ann, grant: create }
              - { domain: /~late, type: part, state: released, principal: user:~ann, grant: create }
            """);
        await scene.RunAsync("folder create /~A --domain /~late");
        await scene.RunAsync("folder create /~C --domain /~open");
        await scene.RunAsync("folder create /~B --domain /~open");
        var ann = await scene.SignInAsync("ann");

        var answer = await ann.Client.Offers.ListActionsAsync(
            new() { Folders = { scene["/~a/"], scene["/~C"], "/missing" }, FindFolders = true });

        Assert.Equal(
            ["/a/: ", "/C: problem-report", "/missing: "],
            answer.Folders.Select(one => scene.Plain($"{one.Path}: {string.Join(' ', one.CreatableTypes)}")));
        Assert.Equal(scene["/~B"], answer.FirstFolders["problem-report"]);
        Assert.DoesNotContain(scene["/~A"], answer.FirstFolders.Values);
    }

    [Fact]
    public async Task Versions_are_answered_in_the_order_asked_for_and_once_each()
    {
        var scene = new Scene(own.Server);
        await scene.CreateAsync("A", "B");
        await scene.SetStateAsync("B", "released");

        var answer = await scene.Admin.Offers.ListActionsAsync(
            new() { Objects = { scene.Ref("B"), scene.Ref("A"), scene.Ref("B", "A") } });

        Assert.Equal(
            [((await scene.GetAsync("B")).Id, false), ((await scene.GetAsync("A")).Id, true)],
            answer.Versions.Select(one => (one.VersionId, one.Actions.Contains(ActionNames.CheckOut))));
        Assert.Contains("check-out\n", await scene.RunAsync("actions ~A"));
    }
}
