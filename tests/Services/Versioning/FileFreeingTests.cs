using System.IO.Pipelines;
using System.Security.Cryptography;
using Google.Protobuf;
using Plm.Standalone.Backups;
using Plm.Versioning.V1;
using static Plm.Tests.Versioning.FileSteps;

namespace Plm.Tests.Versioning;

/// <summary>These free all that is unheld, so they have their own server, and each leaves nothing unheld.</summary>
public sealed class FileFreeingTests(ClockedServer clocked) : IClassFixture<ClockedServer>
{
    private readonly Scene _scene = new(clocked.Server);

    private string Store => _scene.Server.Workspace.Folder["files"];

    [Fact]
    public async Task Only_the_bytes_that_no_iteration_or_working_copy_has_are_freed()
    {
        await OpenAsync(_scene);
        var replaced = await PutAsync(_scene, "a", Bytes(_scene, 10));
        var past = await PutAsync(_scene, "a", Bytes(_scene, 11));
        await _scene.CheckInAsync("A");
        await _scene.CheckOutAsync("A");
        var rolledBack = await PutAsync(_scene, "a", Bytes(_scene, 12));
        await _scene.CheckInAsync("A");
        await _scene.RollBackAsync("A");
        await _scene.DeleteAsync("A");
        await OpenAsync(_scene);
        var discarded = await PutAsync(_scene, "a", Bytes(_scene, 13));
        await PutAsync(_scene, "also-in-the-past", Bytes(_scene, 11));
        await _scene.RunAsync("undo-checkout ~A");
        await _scene.CheckOutAsync("A");
        var working = await PutAsync(_scene, "a", Bytes(_scene, 14));
        var foreign = Path.Combine(Store, past.Sha256[..2], $"{past.Sha256}.copy");
        await File.WriteAllTextAsync(foreign, "not ours");
        AttachedFile[] all = [replaced, past, rolledBack, discarded, working];

        Assert.Contains("Would free 23 bytes in 2 files", (await _scene.TryAsync("file free --dry-run")).Errors);
        Assert.Equal(all, all.Where(IsStored));
        Assert.Contains("Freed 23 bytes in 2 files", (await _scene.TryAsync("file free")).Errors);

        Assert.Equal([past, rolledBack, working], all.Where(IsStored));
        Assert.True(File.Exists(foreign));
        var logged = (await _scene.Server.EventsAsync("versioning")).Where(one => one.Name == "freed");
        Assert.Contains(logged.SelectMany(one => one.Subjects), subject => subject.Number == discarded.Sha256);
    }

    [Fact]
    public async Task An_upload_holds_its_bytes_between_storing_and_attaching_them()
    {
        await OpenAsync(_scene);
        var bytes = Bytes(_scene, 20);
        var sha256 = Convert.ToHexStringLower(SHA256.HashData(bytes));
        var file = new AttachedFile { Name = "a", Size = bytes.Length, Sha256 = sha256 };
        using var upload = _scene.Admin.Files.UploadFile();
        await upload.RequestStream.WriteAsync(
            new() { Object = _scene.Ref("A"), File = file, Data = ByteString.CopyFrom(bytes) });
        await UntilAsync(
            "the upload is let in", () => Task.FromResult(Directory.GetFiles($"{Store}/incoming").Length > 0));

        await using (var held = await HeldLock.OnAsync(_scene, "A"))
        {
            await upload.RequestStream.CompleteAsync();
            await held.UntilAwaitedAsync(_scene.Server);
            Assert.True(IsStored(file));
            Assert.Equal(0, (await FreeAsync()).Count);
        }

        await upload.ResponseAsync;
        Assert.Equal(bytes, await GetAsync(_scene, "a"));
    }

    [Fact]
    public async Task An_upload_that_a_crash_cut_short_holds_its_bytes_for_a_day()
    {
        var file = await DiscardedAsync();
        var now = clocked.Clock.GetUtcNow();
        await _scene.Server.QueryAsync(
            $"INSERT INTO versioning.uploads VALUES (gen_random_uuid(), '{file.Sha256}', '{now:O}')");

        Assert.Equal(0, (await FreeAsync()).Count);
        clocked.Clock.Advance(TimeSpan.FromHours(25));
        Assert.Equal(1, (await FreeAsync()).Count);
    }

    [Fact]
    public async Task Nothing_is_freed_while_a_backup_holds_the_files()
    {
        var file = await DiscardedAsync();
        var output = new Pipe(new(pauseWriterThreshold: 1, resumeWriterThreshold: 1));
        var backup = Task.Run(async () =>
        {
            await using var slowDisk = output.Writer.AsStream();
            await Backup.WriteAsync(_scene.Server.Workspace.Folder, new(), slowDisk);
        });
        output.Reader.AdvanceTo((await output.Reader.ReadAsync()).Buffer.Start);

        await RefusedAsync(ErrorReason.InUse, FreeAsync());

        Assert.True(IsStored(file));
        await Task.WhenAll(backup, output.Reader.CopyToAsync(Stream.Null));
        await UntilAsync("the backup's lock is gone", () => SucceedsAsync(FreeAsync()));
        Assert.False(IsStored(file));
    }

    [Fact]
    public async Task Only_administrators_free_files()
    {
        var ann = await _scene.UserAsync("ann", "engineers");

        await RefusedAsync(ErrorReason.NotAuthorized, ann.Client.Files.FreeFilesAsync(new() { DryRun = true }));
    }

    private bool IsStored(AttachedFile file) => File.Exists(Path.Combine(Store, file.Sha256[..2], file.Sha256));

    private Task<FreeFilesResponse> FreeAsync() => _scene.Admin.Files.FreeFilesAsync(new()).ResponseAsync;

    private async Task<AttachedFile> DiscardedAsync()
    {
        var file = await PutAsync(await OpenAsync(_scene), "a", Bytes(_scene, 30));
        await _scene.RunAsync("undo-checkout ~A");
        return file;
    }
}
