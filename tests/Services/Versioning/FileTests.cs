using Google.Protobuf;
using Plm.Client;
using Plm.Platform.Events;
using static Plm.Tests.Versioning.FileSteps;

namespace Plm.Tests.Versioning;

public sealed class FileTests
{
    [Theory, BothWays]
    public async Task A_file_is_stored_once_carries_forward_and_stays_on_its_old_iteration(Serving serving)
    {
        var scene = await OpenAsync(await Scene.OnAsync(serving));
        var (first, second) = (Bytes(scene, 300_000), Bytes(scene, 0));
        var stored = await PutAsync(scene, "a.step", first);
        await PutAsync(scene, "copy.step", first);
        await scene.CheckInAsync("A");
        await scene.CheckOutAsync("A");
        await PutAsync(scene, "a.step", second);
        await scene.CheckInAsync("A");

        await scene.ReviseAsync("A");

        Assert.Equal(second, await GetAsync(scene, "a.step"));
        Assert.Equal(first, await GetAsync(scene, "copy.step"));
        Assert.Equal(first, await GetAsync(scene, "a.step", revision: "A", iteration: 2));
        Assert.Single(
            Directory.GetFiles(scene.Server.Workspace.Folder["files"], stored.Sha256, SearchOption.AllDirectories));
    }

    [Theory]
    [InlineData("cut off", 70_010, 99_000)]
    [InlineData("short", 70_020, 99_000)]
    [InlineData("long", 70_030, 70_031)]
    [InlineData("wrong hash", 70_040, 70_040)]
    public async Task An_upload_that_is_not_whole_leaves_nothing(string how, int sent, int announced)
    {
        var scene = await OpenAsync(await Scene.OnAsync());
        var file = new AttachedFile { Name = "a", Size = announced, Sha256 = how == "wrong hash" ? "00" : "" };
        var store = new DirectoryInfo(scene.Server.Workspace.Folder["files"]);

        // No other test's file is within ten bytes of these sizes.
        bool IsOnDisk() => store.EnumerateFiles("*", SearchOption.AllDirectories)
            .Any(one => one.Exists && one.Length / 10 == sent / 10);
        using var stop = new CancellationTokenSource();
        using var call = scene.Admin.Files.UploadFile(cancellationToken: stop.Token);
        await call.RequestStream.WriteAsync(
            new() { Object = scene.Ref("A"), File = file, Data = ByteString.CopyFrom(Bytes(scene, sent)) });
        await UntilAsync("the bytes have arrived", () => Task.FromResult(IsOnDisk()));

        await (how switch
        {
            "cut off" => stop.CancelAsync(),
            "long" => call.RequestStream.WriteAsync(new() { Data = ByteString.CopyFrom(1, 2) }),
            _ => call.RequestStream.CompleteAsync(),
        });

        await RefusedAsync(how == "cut off" ? ErrorReason.Unspecified : ErrorReason.Damaged, call.ResponseAsync);
        await UntilAsync("the bytes are gone", () => Task.FromResult(!IsOnDisk()));
        Assert.Empty((await scene.GetAsync("A")).Files);
    }

    [Fact]
    public async Task An_upload_ends_with_the_failure_of_its_source()
    {
        var scene = await OpenAsync(await Scene.OnAsync());

        var upload = scene.Admin.UploadAsync(scene.Ref("A"), "a", new BrokenStream());

        await Assert.ThrowsAsync<InvalidDataException>(() => upload.WaitAsync(Patience));
        Assert.Empty((await scene.GetAsync("A")).Files);
    }

    [Fact]
    public async Task Damage_in_the_store_is_reported_and_mended_by_uploading_again()
    {
        var scene = await OpenAsync(await Scene.OnAsync());
        var bytes = Bytes(scene, 1000);
        var hash = (await PutAsync(scene, "a", bytes)).Sha256;

        await File.WriteAllBytesAsync(scene.Server.Workspace.Folder[$"files/{hash[..2]}/{hash}"], new byte[1000]);

        await RefusedAsync(ErrorReason.Damaged, GetAsync(scene, "a"));
        await PutAsync(scene, "a", bytes);
        Assert.Equal(bytes, await GetAsync(scene, "a"));
    }

    [Fact]
    public async Task Bytes_need_download_and_only_the_holder_attaches_them()
    {
        var scene = await OpenAsync(await Scene.OnAsync());
        var (reader, engineer) = (await scene.UserAsync("reader"), await scene.UserAsync("engineer", "engineers"));
        await scene.RunAsync("entry add ~A --principal user:~reader --permission read");
        await PutAsync(scene, "a", Bytes(scene, 10));

        await RefusedAsync(ErrorReason.NotCheckedOut, PutAsync(scene, "b", Bytes(scene, 20_000_000), engineer.Client));
        await RefusedAsync(ErrorReason.NotFound, GetAsync(scene, "a", by: engineer.Client));
        await scene.CheckInAsync("A");

        Assert.Equal("a", (await scene.GetAsync("A", by: reader.Client)).Files.Single().Name);
        await RefusedAsync(ErrorReason.NotAuthorized, GetAsync(scene, "a", by: reader.Client));
        await scene.ApplyAsync("rules: [{ domain: /, principal: user:~engineer, deny: modify-content }]");
        Assert.Contains("modify-content", (await scene.TryAsync("supersede ~A --from 1", engineer.Token)).Errors);
    }

    private sealed class BrokenStream() : MemoryStream(new byte[10])
    {
        public override bool CanSeek => false;

        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            throw new InvalidDataException();
    }
}
