using System.Text;
using Microsoft.Playwright;
using Plm.Client;

namespace Plm.Tests.Web;

[Collection(typeof(InBrowser))]
public sealed class FilePageTests(Browser browser)
{
    [Fact]
    public async Task A_check_in_waits_for_an_upload_and_each_iteration_opens_with_its_own_file()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("A");
        await using var ann = await browser.SignInAsync(scene, "ann", "engineers");
        await ann.GoAsync("/object?number=~A");
        await ann.PressAsync("Check out");
        await ann.SeeAsync("checked out by");

        await HoldFilesBackAsync(ann);
        await ann.DropAsync("notes.txt", "first");
        await ann.SeeAsync("Sending notes.txt");
        await ann.BeginAsync("Check in");
        var checkingIn = ann.ConfirmAsync();
        await ann.SeeAsync("Working…");
        await ann.Page.EvaluateAsync("release()");
        await checkingIn;

        await ann.SeeAsync("notes.txt 5 bytes");
        await ann.MissAsync("checked out by");
        await ann.DropAsync("notes.txt", "corrected");
        await ann.SeeAsync("notes.txt 9 bytes");
        Assert.Equal("corrected", (await ann.DownloadAsync("notes.txt")).Text);
        await ann.FollowAsync("History");
        await ann.FollowAsync("A.2");
        await ann.SeeAsync("This is A.2");
        Assert.Equal("first", (await ann.DownloadAsync("notes.txt")).Text);
    }

    [Fact]
    public async Task An_upload_does_not_check_in_the_edits_that_were_made_while_it_ran()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1");
        await using var ann = await browser.SignInAsync(scene, "ann", "engineers");
        await ann.GoAsync("/object?number=~A");
        await HoldFilesBackAsync(ann);
        await ann.DropAsync("notes.txt", "first");
        await UntilAsync("the upload checks it out", async () => (await scene.GetAsync("A")).CheckedOutBy != "");

        await scene.RunAsync("line set ~A ~B --quantity 5", (await scene.SignInAsync("ann")).Token);
        await ann.Page.EvaluateAsync("release()");
        await ann.SeeAsync("notes.txt 5 bytes");
        await ann.MissAsync("Sending");

        Assert.Equal("A/A.1 B/A.1", await scene.BomAsync("A"));
        await ann.ActAsync("Check in");
        Assert.Equal("A/A.2 B/A.1*5", await scene.BomAsync("A"));
    }

    [Theory]
    [InlineData("a.pdf", "%PDF-1.4", "application/pdf", "inline", false)]
    [InlineData("a.pdf", "<script>alert(1)</script>", "application/octet-stream", "attachment", true)]
    [InlineData("a.png", "<html>", "application/octet-stream", "attachment", true)]
    [InlineData("a.svg", "<svg onload='alert(1)'/>", "image/svg+xml", "inline", true)]
    public async Task A_file_is_shown_only_as_what_it_is_and_never_runs_as_the_app(
        string name, string content, string type, string disposition, bool isSandboxed)
    {
        var scene = await Scene.OnAsync();
        await scene.CreateAsync("A");
        await scene.CheckOutAsync("A");
        await scene.Admin.UploadAsync(scene.Ref("A"), name, new MemoryStream(Encoding.UTF8.GetBytes(content)));
        await scene.RunAsync("checkin ~A");
        using var web = new HttpClient(new HttpClientHandler { UseCookies = false, UseProxy = false });
        web.DefaultRequestHeaders.Add("Cookie", $"plm-session={scene.Server.AdminToken}");

        using var answer = await web.GetAsync(scene[$"{scene.Server.Addresses.Url}/download/preview?object.number=~A"]);

        Assert.Equal(content, await answer.Content.ReadAsStringAsync());
        Assert.Equal(type, answer.Content.Headers.ContentType.MediaType);
        Assert.Equal(disposition, answer.Content.Headers.ContentDisposition.DispositionType);
        Assert.Equal(["nosniff"], answer.Headers.GetValues("X-Content-Type-Options"));
        Assert.Equal(isSandboxed, answer.Headers.GetValues("Content-Security-Policy").Single().Contains("sandbox"));
    }

    [Fact]
    public async Task A_wrong_password_for_a_signature_keeps_the_page_and_the_comment()
    {
        var scene = await Scene.OnAsync();
        await using var ann = await browser.SignInAsync(scene, "ann", "viewers");
        await scene.ApplyAsync("""
            types: [{ name: ~thing, parent: part }]
            lifecycles:
              - name: ~gated
                kind: advanced
                roles: { reviewer: [user:~ann] }
                states:
                  - key: ~draft
                    transitions: { promote: ~done }
                    gate: { criteria: { tested: It has been tested } }
                    signing: { reauthenticate: true }
                  - { key: ~done }
            lifecycle_rules: [{ type: ~thing, lifecycle: ~gated }]
            """);
        await scene.CreateTypedAsync("A", "~thing");
        await scene.RunAsync("state submit ~A");
        await ann.GoAsync("/object?number=~A");

        await ann.BeginAsync(
            "Vote at the gate", ("Vote", "reject"), ("Comment", "Not tested"), ("Password", "not the password"));
        Assert.Contains("password", await ann.SubmitAsync());
        await Assertions.Expect(ann.Dialog.GetByLabel("Comment")).ToHaveValueAsync("Not tested");
        await ann.FillAsync(("Password", Visitor.Password));
        await ann.ConfirmAsync();

        await ann.FollowAsync("Discussion");
        await ann.SeeAsync("Not tested");
    }

    /// <summary>The browser then sends no bytes of a file until the page's script calls release().</summary>
    private static async Task HoldFilesBackAsync(Visitor user) => await user.Page.EvaluateAsync("""
        () => {
          const read = Blob.prototype.arrayBuffer;
          const released = new Promise(resolve => window.release = resolve);
          Blob.prototype.arrayBuffer = function () { return released.then(() => read.call(this)); };
        }
        """);
}
