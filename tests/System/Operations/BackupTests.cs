using System.IO.Compression;
using System.Text.RegularExpressions;
using Plm.Client;
using Plm.Platform.Events;

namespace Plm.Tests.Operations;

public sealed class BackupTests
{
    [Fact]
    public async Task A_backup_under_load_restores_the_same_BOMs_files_and_tasks_and_verify_finds_damage()
    {
        using Workspace first = new(), second = new();
        var backup = Path.Combine(first.Home, "all.plm");
        await using var server = await Server.HostAsync(first);
        var scene = new Scene(server);
        var approver = await PrepareAsync(scene);
        var acknowledged = 0;

        await scene.RunAsync("comment add ~Drawing Legible", approver.Token);
        var backingUp = first.RunAsync(["backup", backup]);
        for (; !backingUp.IsCompleted; acknowledged++)
        {
            await scene.ImportAsync($"L{acknowledged} M{acknowledged} 1");
        }

        Assert.True((await backingUp).ExitCode == 0, (await backingUp).Errors);
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(backup));
        Assert.Contains("Stop them first", (await first.CallAsync(["restore", backup])).Errors);
        File.Copy(backup, $"{backup}.cut");
        using (var zip = ZipFile.Open($"{backup}.cut", ZipArchiveMode.Update))
        {
            zip.Entries.Single(entry => entry.FullName.StartsWith("files/", StringComparison.Ordinal)).Delete();
        }

        Assert.Contains("It lacks files/", (await second.CallAsync(["restore", $"{backup}.cut"])).Errors);
        Assert.Equal(0, (await second.RunAsync(["restore", backup])).ExitCode);
        Assert.Contains("has objects or users", (await second.CallAsync(["restore", backup])).Errors);
        Assert.True(second.Folder.Complete(new()).AuditSealed);

        await using var restored = await Server.HostAsync(second);
        var again = scene.On(restored);
        Assert.Equal(await scene.BomAsync("A", "100"), await again.BomAsync("A", "100"));
        await again.InShell.RunAsync("file get ~Drawing a.txt --output copy.txt");
        Assert.Equal("A drawing", await File.ReadAllTextAsync(Path.Combine(second.Home, "copy.txt")));
        Assert.Equal(
            [0L],
            await restored.QueryAsync(
                "SELECT count(*) FILTER (WHERE number ~ '-L') - count(*) FILTER (WHERE number ~ '-M') FROM "
                    + "versioning.masters"));
        await again.RunAsync("comment add ~Drawing Restored");
        Assert.Matches("(?s)Legible.*Restored", await again.RunAsync("comment list ~Drawing"));
        Assert.Contains("admin wrote: Restored", await again.RunAsync("inbox list", approver.Token));
        await again.RunAsync("task complete --object ~CN --vote approve", approver.Token);
        await again.CreateAsync("New");
        Assert.Equal("A/A.1 B/B.1 C/A.1*2", await again.BomAsync("A", "100"));
        Assert.Contains(await again.EventsAsync("change"), one => one.Name == "released");
        await CheckVerifyAsync(again);
    }

    [Fact]
    public async Task A_backup_leaves_out_and_names_the_files_that_are_gone_or_damaged()
    {
        using Workspace first = new(), second = new();
        var backup = Path.Combine(first.Home, "all.plm");
        await using var server = await Server.HostAsync(first);
        var scene = new Scene(server);
        await scene.CreateTypedAsync("Drawing", "document");
        await scene.CheckOutAsync("Drawing");
        foreach (var name in new[] { "gone", "damaged", "sound" })
        {
            var bytes = new MemoryStream(System.Text.Encoding.UTF8.GetBytes(name));
            await scene.Admin.UploadAsync(scene.Ref("Drawing"), $"{name}.txt", bytes);
        }

        await scene.CheckInAsync("Drawing");
        var stored = Directory.GetFiles(first.Folder["files"], "*", SearchOption.AllDirectories)
            .ToDictionary(File.ReadAllText);
        var earlier = Path.Combine(first.Home, "earlier.plm");
        Assert.Equal(0, (await first.CallAsync(["backup", earlier])).ExitCode);
        var whole = await File.ReadAllBytesAsync(earlier);
        File.Delete(stored["gone"]);
        await File.WriteAllTextAsync(stored["damaged"], "Another");

        var written = await first.CallAsync(["backup", backup]);
        var read = await second.CallAsync(["restore", backup]);

        Assert.Equal((1, 0), (written.ExitCode, read.ExitCode));
        Assert.Contains("and 1 file", written.Errors);
        foreach (var said in new[] { written.Errors, read.Errors }.Select(scene.Plain))
        {
            Assert.Contains("gone.txt of Drawing A", said);
            Assert.Contains("damaged.txt of Drawing A", said);
        }

        var restored = Directory.GetFiles(second.Folder["files"], "*", SearchOption.AllDirectories);
        Assert.Equal(["sound"], restored.Select(File.ReadAllText));

        Assert.Contains("earlier.plm.incomplete", (await first.CallAsync(["backup", earlier])).Errors);
        Assert.Equal(whole, await File.ReadAllBytesAsync(earlier));
        var incomplete = await File.ReadAllBytesAsync($"{earlier}.incomplete");
        File.Delete(stored["sound"]);
        Assert.Contains("earlier.plm.incomplete-2", (await first.CallAsync(["backup", earlier])).Errors);
        Assert.Equal(incomplete, await File.ReadAllBytesAsync($"{earlier}.incomplete"));
    }

    [Fact]
    public async Task An_encrypted_backup_shows_no_secret_and_opens_only_whole_and_with_its_passphrase()
    {
        using Workspace first = new(), second = new();
        var backup = Path.Combine(first.Home, "all.plm");
        string[] right = ["--passphrase-file", first.Write("right", "Zwölf long words here\n")];
        string[] wrong = ["--passphrase-file", first.Write("wrong", "Twelve long words here\n")];
        await using var server = await Server.HostAsync(first);
        var scene = new Scene(server);
        await scene.ImportAsync("A B 2");

        var weak = await first.CallAsync(["backup", backup, "--passphrase-file", first.Write("weak", "short")]);
        Assert.Equal((1, false), (weak.ExitCode, File.Exists(backup)));
        Assert.Equal(0, (await first.CallAsync(["backup", backup, .. right])).ExitCode);

        Assert.Throws<InvalidDataException>(() => ZipFile.OpenRead(backup));
        var bytes = await File.ReadAllBytesAsync(backup);
        await File.WriteAllBytesAsync($"{backup}.cut", bytes[..^10]);
        bytes[^1] ^= 1;
        await File.WriteAllBytesAsync($"{backup}.altered", bytes);
        Assert.Contains("--passphrase-file", (await second.CallAsync(["restore", backup])).Errors);
        Assert.Contains("passphrase is wrong", (await second.CallAsync(["restore", backup, .. wrong])).Errors);
        Assert.Contains("damaged", (await second.CallAsync(["restore", $"{backup}.cut", .. right])).Errors);
        Assert.Contains("damaged", (await second.CallAsync(["restore", $"{backup}.altered", .. right])).Errors);
        Assert.Equal(0, (await second.CallAsync(["restore", backup, .. right])).ExitCode);
        await using var restored = await Server.HostAsync(second);
        Assert.Equal(await scene.BomAsync("A"), await scene.On(restored).BomAsync("A"));
    }

    [Theory, InlineData("002_later.sql", false), InlineData("002_later.compatible.sql", true)]
    public async Task A_release_refuses_a_later_schema_unless_it_is_compatible(string migration, bool serves)
    {
        var server = await Servers.GetAsync(Serving.OneProcess);
        await server.QueryAsync(
            $"INSERT INTO effectivity.migrations (scriptname, applied) VALUES ('{migration}', now())");

        var failure = await Record.ExceptionAsync(() =>
            Plm.Platform.Data.Migrations.ApplyAsync(
                new Plm.Effectivity.EffectivityModule(), new() { Database = server.Addresses.Database }, default));

        await server.QueryAsync($"DELETE FROM effectivity.migrations WHERE scriptname = '{migration}'");
        Assert.Equal(serves, failure is null);
        Assert.Contains(serves ? "" : migration, failure?.Message ?? "");
    }

    private static async Task<Person> PrepareAsync(Scene scene)
    {
        var approver = await scene.UserAsync("approver", "viewers");
        await scene.ImportAsync("A B 1", "B C 2");
        await scene.SetStateAsync("A", "released", recursive: true);
        await scene.CreateTypedAsync("Drawing", "document");
        await scene.CheckOutAsync("Drawing");
        await scene.Admin.UploadAsync(scene.Ref("Drawing"), "a.txt", new MemoryStream("A drawing"u8.ToArray()));
        await scene.CheckInAsync("Drawing");
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "B", scene.Serial("A", "100-"));
        await scene.RunAsync("change submit ~CN --approver ~approver");
        return approver;
    }

    private static async Task CheckVerifyAsync(Scene scene)
    {
        Assert.Equal(6, Regex.Count(await scene.RunAsync("verify"), "sound"));
        await scene.Server.QueryAsync(scene["""
            UPDATE versioning.events SET body = body || '\x3a0178' WHERE position = 2;
            DELETE FROM access.events WHERE position = 2;
            UPDATE lifecycle.signatures SET body = replace(body, 'approve', 'reject');
            UPDATE lifecycle.history SET state = 'obsolete' WHERE state = 'released';
            """]);
        await File.WriteAllTextAsync(
            Directory.GetFiles(scene.Server.Workspace.Folder["files"], "*", SearchOption.AllDirectories).Single(),
            "Another");

        var outcome = await scene.TryAsync("verify");

        Assert.Equal(1, outcome.ExitCode);
        string[] faults =
        [
            "versioning +Event 2 has been altered", "access +The events from 2 to 2 are missing",
            "Signature 1: .* altered", "a.txt of .* no longer match",
            "C A is released, and its history ends in obsolete",
        ];
        Assert.All(faults, fault => Assert.Matches(fault, outcome.Output));
    }
}
