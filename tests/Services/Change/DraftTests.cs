using Plm.Change.V1;
using Plm.Client;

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

    private static async Task<Scene> OpenAsync()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T A 1", "A X 1", "A Y 1");
        await scene.OpenAsync("CN1");
        await scene.OpenAsync("CN2");
        return scene;
    }

    /// <summary>The same, and the released document D describes A.</summary>
    private static async Task<Scene> WithDrawingAsync()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("T A 1", "A X 1", "A Y 1");
        await scene.Admin.Objects.CreateObjectsAsync(
            new() { Objects = { new Plm.Versioning.V1.NewObject { Number = scene["~D"], Type = "document" } } });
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
