using Plm.Versioning.V1;

namespace Plm.Tests.Change;

/// <summary>Parts and the drawings that describe them, under one notice. D describes A.</summary>
public sealed class DrawingDraftTests
{
    [Theory, InlineData("A", "D"), InlineData("D", "A")]
    public async Task A_part_revised_with_its_drawing_is_described_by_the_new_drawing(string first, string second)
    {
        var scene = await WithDrawingAsync();

        await scene.RunAsync($"change add ~CN1 ~{first}");
        await scene.RunAsync($"change add ~CN1 ~{second}");
        await scene.ApproveAsync("CN1");

        Assert.Equal("B", await DrawingAsync(scene, "B"));
        Assert.Equal("A", await DrawingAsync(scene, "A"));
    }

    [Fact]
    public async Task A_drawing_that_is_taken_off_no_longer_describes_the_draft()
    {
        var scene = await WithDrawingAsync();
        await scene.RunAsync("change add ~CN1 ~A ~D");

        await scene.RunAsync("change remove ~CN1 ~D");

        Assert.Equal("A", await DrawingAsync(scene, "B"));
    }

    [Fact]
    public async Task Two_notices_that_revise_a_part_and_its_drawing_each_release_their_own_pair()
    {
        var scene = await WithDrawingAsync();
        await scene.RunAsync("change add ~CN1 ~A ~D");
        await scene.RunAsync("change add ~CN2 ~A ~D");
        Assert.Equal("B@CN2", await DrawingAsync(scene, "B@~CN2"));

        await scene.ApproveAsync("CN2");
        await scene.ApproveAsync("CN1");

        Assert.Equal(("B", "C"), (await DrawingAsync(scene, "B"), await DrawingAsync(scene, "C")));
    }

    [Fact]
    public async Task A_one_off_is_described_by_the_notices_one_off_of_the_drawing()
    {
        var scene = await WithDrawingAsync();
        await scene.RunAllAsync(
            "revise ~D --one-off", "change add ~CN1 ~D --revision A-1", "change add ~CN1 ~D --revision A",
            "revise ~A --one-off", "change add ~CN1 ~A --revision A-1 --context ~T --serial 1-9",
            "change add ~CN1 ~A --revision A --context ~T --serial 100-");

        Assert.DoesNotContain("reach no unit", await scene.RemarksAsync("change submit ~CN1"));
        Assert.Equal(("A-1", "B"), (await DrawingAsync(scene, "A-1"), await DrawingAsync(scene, "B")));
    }

    /// <summary>The same, and the released document D describes A.</summary>
    [Fact]
    public async Task Where_used_does_not_say_that_nothing_uses_a_drawing()
    {
        var scene = await WithDrawingAsync();

        Assert.Contains("link list D", await scene.RemarksAsync("where-used ~D"));
    }

    private static async Task<Scene> WithDrawingAsync()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("T A 1", "A X 1", "A Y 1");
        await scene.Admin.Objects.CreateObjectsAsync(
            new() { Objects = { new NewObject { Number = scene["~D"], Type = "document" } } });
        await scene.RunAsync("checkout ~A");
        await scene.RunAsync("link add ~A ~D");
        await scene.RunAsync("checkin ~A");
        await scene.SetStateAsync("D", "released");
        await scene.SetStateAsync("T", "released", recursive: true);
        await scene.OpenAsync("CN1");
        await scene.OpenAsync("CN2");
        return scene;
    }

    /// <summary>The revision of the document that describes a revision of A.</summary>
    private static async Task<string> DrawingAsync(Scene scene, string revision)
    {
        var listed = await scene.Admin.Objects.ListLinksAsync(new() { Object = scene.Ref("A", scene[revision]) });
        return scene.Plain(Assert.Single(listed.Links).Document.Revision);
    }
}
