using Plm.Client;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

public sealed class SearchTests
{
    [Fact]
    public async Task Objects_are_found_by_parts_of_their_words_and_by_their_facts()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync(TypeTests.Gears);
        await scene.Admin.Folders.CreateFolderAsync(new() { Path = scene["/~f/sub"] });
        await scene.Admin.Objects.CreateObjectsAsync(new()
        {
            Objects =
            {
                new NewObject { Number = scene["~BM-1410"], Name = "Spindel für 100% Last", Folder = scene["/~f"] },
                new NewObject { Number = scene["~BM-1411"], Name = "Shaft 1000", Folder = scene["/~f/sub"] },
                new NewObject
                {
                    Number = scene["~G"],
                    Type = scene["~spur"],
                    Attributes = { ["teeth"] = "9", ["mass"] = "1500", ["finish"] = "Black oxide" },
                },
            },
        });
        await scene.SetStateAsync("BM-1411", "released");
        await scene.ReviseAsync("BM-1411");
        (SearchObjectsRequest Request, string Found)[] cases =
        [
            (new() { Text = "m-141" }, "BM-1410/A BM-1411/B"),
            (new() { Text = "bm1410" }, "BM-1410/A"),
            (new() { Text = "FÜR spind" }, "BM-1410/A"),
            (new() { Text = "100%" }, "BM-1410/A"),
            (new() { Text = "oxide" }, "G/A"),
            (new() { Text = "' OR 1=1" }, ""),
            (new() { Type = scene["~gear"] }, "G/A"),
            (new() { State = "released" }, "BM-1411/A"),
            (new() { Folder = scene["/~f"] }, "BM-1410/A BM-1411/B"),
            (new() { Folder = scene["/~f"], Shallow = true }, "BM-1410/A"),
            (new() { Attributes = { ["mass"] = "1.5 kg", ["finish"] = "black OXIDE" } }, "G/A"),
            (new() { Attributes = { ["finish"] = "black" } }, ""),
        ];

        await Assert.AllAsync(
            cases, async one => Assert.Equal(one.Found, await SearchAsync(scene, scene.Admin, one.Request)));
        Assert.Contains("Shaft 1000", await scene.RunAsync("search ~bm-1411"));
    }

    [Theory, BothWays]
    public async Task Pages_are_full_and_hold_just_what_the_caller_may_read(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        var ana = await scene.UserAsync("ana", "engineers");
        await scene.ApplyAsync("""
            domains: [/~hidden/owned, /~hidden/barred]
            rules:
              - { domain: /~hidden/owned, principal: owner, grant: read }
              - { domain: /~hidden/barred, principal: user:~ana, absolute_deny: read }
            """);
        await ana.Client.Objects.CreateObjectsAsync(new() { Objects = { new NewObject { Number = scene["~Mine"] } } });
        await scene.CreateAsync("A1", "A2", "A3", "Barred", "Granted", "Open", "Theirs");
        await scene.RunAsync("entry add ~Granted ~Barred --principal user:~ana --permission read");
        await scene.HideAsync("A1", "A2", "A3", "Granted");
        await scene.AssignAsync("/~hidden/owned", "Mine", "Theirs");
        await scene.AssignAsync("/~hidden/barred", "Barred");

        var first = await ana.Client.Objects.SearchObjectsAsync(new() { Text = scene.Prefix + " ", PageSize = 2 });

        Assert.Equal(["Granted", "Mine"], first.Objects.Select(one => scene.Plain(one.Number)));
        Assert.Equal("Open/A", await SearchAsync(scene, ana.Client, new() { PageToken = first.NextPageToken }));
    }

    private static async Task<string> SearchAsync(Scene scene, PlmClient by, SearchObjectsRequest request)
    {
        var answer = await by.Objects.SearchObjectsAsync(new(request) { Text = $"{scene.Prefix} {request.Text}" });
        return scene.Plain(string.Join(' ', answer.Objects.Select(one => $"{one.Number}/{one.Revision}")));
    }
}
