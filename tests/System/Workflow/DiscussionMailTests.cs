using Plm.Platform.Settings;
using Plm.Standalone.Local;

namespace Plm.Tests.Workflow;

public sealed class DiscussionMailTests
{
    [Fact]
    public async Task Mail_outlasts_a_mail_server_that_is_down_and_leaves_out_a_comment_retracted_meanwhile()
    {
        using var workspace = new Workspace();
        var mailPort = Ports.Pick();
        var shared = await Servers.GetAsync(Serving.OneProcess);
        var options = new PlmOptions
        {
            Database = await shared.CreateDatabaseAsync(),
            Mail = new() { Host = "127.0.0.1", Port = mailPort, Security = "none", From = "plm@example.test" },
        };
        await using var server = await Server.HostAsync(workspace, options);
        var scene = new Scene(server);
        await scene.ApplyAsync("""
            users:
              - { name: ~ann, email: ann@example.test, groups: [viewers] }
              - { name: ~bob, groups: [viewers] }
              - { name: ~stranger, email: stranger@example.test }
            """);
        await scene.RunAsync("create ~A --name Gear");
        await scene.RunAsync("watch add ~A", (await scene.SignInAsync("ann")).Token);
        var mistake = await scene.Admin.Discussions.AddCommentAsync(new() { Object = scene.Ref("A"), Text = "Oops" });
        await scene.RunAsync("comment add ~A 'Ask @~ann, @~bob and @~stranger'");
        await UntilAsync("a letter has been tried", async () =>
            await server.QueryAsync("SELECT id FROM workflow.letters WHERE attempts > 0") is [_, ..]);
        await scene.Admin.Discussions.RetractCommentAsync(new() { Id = mistake.Comment.Id });

        var mailbox = new TestMailbox();
        using var stop = new CancellationTokenSource();
        var serving = mailbox.ServeAsync(mailPort, stop.Token);
        await scene.ReviseAsync("A");
        await UntilAsync("the revision has been mailed", () => Task.FromResult(
            mailbox.Letters.Any(letter => letter.TextBody.Contains("started", StringComparison.Ordinal))));

        // A letter that failed would be due again only after minutes.
        await server.QueryAsync("UPDATE workflow.letters SET due = now()");
        await UntilAsync(
            "no letter is left", async () => await server.QueryAsync("SELECT id FROM workflow.letters") is []);

        var letters = mailbox.Letters.Select(one => scene.Plain($"{one.To} | {one.Subject} | {one.TextBody.Trim()}"));
        Assert.Equal(
            [
                "ann@example.test | A: Gear | admin mentioned you: Ask @ann, @bob and @stranger",
                "ann@example.test | A: Gear | admin started A B.",
            ],
            letters.Distinct().Order());
        await stop.CancelAsync();
        await serving.ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
    }
}
