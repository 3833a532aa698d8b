using Microsoft.Extensions.Time.Testing;
using Plm.Platform.Events;
using Plm.Platform.Settings;
using Plm.Standalone.Local;
using Plm.Workflow.V1;

namespace Plm.Tests.Workflow;

public sealed class TimerTests
{
    [Fact]
    public async Task A_timer_fires_once_whether_the_service_restarts_before_across_or_after_it_and_mail_follows()
    {
        using var workspace = new Workspace();
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        var mailbox = new TestMailbox();
        var mailPort = Ports.Pick();
        var shared = await Servers.GetAsync(Serving.OneProcess);
        var options = new PlmOptions
        {
            Database = await shared.CreateDatabaseAsync(),
            Mail = new() { Host = "127.0.0.1", Port = mailPort, Security = "none", From = "plm@example.test" },
        };
        using var stop = new CancellationTokenSource();
        var serving = mailbox.ServeAsync(mailPort, stop.Token);
        var processes = new List<Process>();
        Scene scene;
        await using (var server = await Server.HostAsync(workspace, options, clock))
        {
            scene = new(server);
            await scene.ApplyAsync("users: [{ name: admin, email: admin@example.test }]");
            await scene.CreateAsync("A");
            foreach (var days in (int[])[1, 2, 3])
            {
                await scene.ChainAsync(
                    $"w{days}", "", $"kind: timer, wait: {days}d",
                    $"kind: notification, to: creator, text: \"Day {days}\\r\\nBcc: x@example.test\"");
                processes.Add(await scene.StartAsync($"w{days}", "A"));
            }

            clock.Advance(TimeSpan.FromDays(1));
            await scene.AwaitEndAsync(processes[0]);
        }

        clock.Advance(TimeSpan.FromDays(1));
        await using (var server = await Server.HostAsync(workspace, options, clock))
        {
            scene = scene.On(server);
            await scene.AwaitEndAsync(processes[1]);
            Assert.StartsWith("the time ", (await scene.ProcessesAsync("A"))[2].WaitingFor[0]);
            clock.Advance(TimeSpan.FromDays(1));
            await scene.AwaitEndAsync(processes[2]);

            var inbox = (await scene.Admin.Tasks.ListNotificationsAsync(new())).Notifications;
            Assert.Equal(["Day 1", "Day 2", "Day 3"], inbox.Select(one => one.Text[..5]));
            await UntilAsync(
                "all mail has come",
                () => Task.FromResult(mailbox.Letters.DistinctBy(letter => letter.Subject).Count() == 3));
        }

        Assert.All(mailbox.Letters, letter =>
            Assert.Equal(
                ("admin@example.test", 0, "Day"), ($"{letter.To}", letter.Bcc.Count, letter.TextBody[..3])));
        await stop.CancelAsync();
        await serving.ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
    }
}
