using System.Diagnostics;
using Plm.Platform.Events;
using Plm.Platform.Settings;
using Plm.Standalone.Local;
using static Plm.Tests.Versioning.FileSteps;

namespace Plm.Tests.Versioning;

public sealed class FileStoreTests
{
    [Fact]
    public async Task A_files_name_is_never_a_path()
    {
        var scene = await OpenAsync(await Scene.OnAsync());
        var path = scene.Server.Workspace.Write(scene["~source"], "content");

        await scene.RunAsync($"file add ~A '{path}' --name ../~escape");
        await scene.InShell.RunAsync("file get ~A");

        Assert.Equal(
            "content", await File.ReadAllTextAsync(Path.Combine(scene.Server.Workspace.Home, scene["_.._~escape"])));
        Assert.Equal(1, (await scene.InShell.TryAsync("file get ~A")).ExitCode);
        await scene.RunAsync("file remove ~A ../~escape");
        Assert.Empty((await scene.GetAsync("A")).Files);
    }

    [Fact]
    public async Task An_s3_compatible_server_holds_small_files_and_those_sent_in_parts()
    {
        using var workspace = new Workspace();
        var (port, bucket) = (Ports.Pick(), Path.Combine(workspace.Home, "s3"));
        string[] arguments =
        [
            $"{Repository}/build/node_modules/.bin/s3rver",
            "-d",
            bucket,
            "-a",
            "127.0.0.1",
            "-p",
            $"{port}",
            "--configure-bucket",
            "files",
            "--silent",
        ];
        using var s3 = Process.Start(new ProcessStartInfo("node", arguments) { RedirectStandardOutput = true });
        try
        {
            await UntilAsync("the store listens", () => Ports.AcceptsAsync(port, default));
            var store = new FileStoreOptions
            {
                Bucket = "files",
                Endpoint = $"http://127.0.0.1:{port}",
                AccessKey = "S3RVER",
                SecretKey = "S3RVER",
            };
            await using var server = await Server.HostAsync(workspace, new() { Files = store });
            var scene = await OpenAsync(new Scene(server));

            foreach (var bytes in new[] { Bytes(scene, 0), Bytes(scene, 1000), Bytes(scene, 34_000_000) })
            {
                var stored = await PutAsync(scene, "a", bytes);
                var fetched = await GetAsync(scene, "a");
                Assert.True(bytes.SequenceEqual(fetched));
                Assert.NotEmpty(Directory.GetFiles(bucket, $"{stored.Sha256}*", SearchOption.AllDirectories));
            }

            // The last file has replaced the others on the working copy.
            var freed = await scene.Admin.Files.FreeFilesAsync(new());
            Assert.Equal((2, 1000), (freed.Count, freed.Size));
            Assert.Empty(freed.Files.SelectMany(
                file => Directory.GetFiles(bucket, $"{file.Sha256}*", SearchOption.AllDirectories)));
            Assert.Equal(34_000_000, (await GetAsync(scene, "a")).Length);
            Assert.Empty(Directory.GetFiles(workspace.Folder["files"], "*", SearchOption.AllDirectories));
        }
        finally
        {
            s3.Kill();
        }
    }
}
