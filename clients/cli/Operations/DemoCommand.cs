using System.Net;
using Plm.Platform.Settings;
using Plm.Standalone;
using Plm.Standalone.Local;

namespace Plm.Cli.Operations;

internal static class DemoCommand
{
    private const string Finished = "story-finished";

    public static void AddTo(Command root) =>
        Verb.Add(root, "demo", "Change an example product under approval.", verb =>
    {
        var exit = verb.Flag("--exit", "Stop after the story instead of serving.");
        var cluster = verb.Flag("--cluster", "Run each service as a process of its own.");
        var port = ServeCommand.Port(verb);
        verb.Formats("text");
        return run =>
        {
            var folder = Connection.DemoIn(run.Folder);
            var isTold = Prepare(folder);

            // Default options, so that settings which point at real servers are not picked up.
            var settings = new ServeSettings(folder, IPAddress.Loopback, port(run)
                ?? FreePort(), run[cluster])
            { Options = new PlmOptions() };
            return ServeCommand.ServeAsync(run, settings, async addresses =>
            {
                using var story = new DemoStory(new Uri(addresses.GrpcUrl), folder.AdminToken!, run.Out);
                await (isTold ? story.RecallAsync() : story.TellAsync());
                folder.WriteText(Finished, "");
                if (!run[exit])
                {
                    await story.InviteAsync(addresses.Url);
                    var data = run.Folder.HasData ? $" --data {folder.Root}" : "";
                    run.Tell(
                        $"Try, in another terminal: plm bom {DemoStory.Product} --context "
                        + $"{DemoStory.Product} --serial 100{data}");
                }

                return !run[exit];
            });
        };
    });

    /// <summary>
    /// Says whether the story has been told here. One that was cut short is cleared away, to be told afresh.
    /// </summary>
    private static bool Prepare(DataFolder folder)
    {
        const string mark = "demo-data";
        using var held = folder.Lock();
        if (folder.HasData && !File.Exists(folder[mark]))
        {
            throw new StartupException(
                $"{folder.Root} holds data that is not the demo's. Give another folder with --data.");
        }

        if (!File.Exists(folder[Finished]) && Directory.Exists(folder["postgres"]))
        {
            Directory.Delete(folder["postgres"], recursive: true);
        }

        folder.WriteText(mark, "");
        return File.Exists(folder[Finished]);
    }

    private static int FreePort() =>
        Ports.IsFree(IPAddress.Loopback, ServeCommand.DefaultPort)
            && Ports.IsFree(IPAddress.Loopback, ServeCommand.DefaultPort + 1)
            ? ServeCommand.DefaultPort
            : Ports.Pick();
}
