using System.Net;
using Plm.Client;
using Plm.Platform.Events;

namespace Plm.Tests.Clients;

/// <summary>A refusal races with the bytes that are still being sent, so each test repeats it many times.</summary>
public sealed class RefusedUploadTests
{
    private const int Rounds = 300;

    private static readonly byte[] Bytes = new byte[2_000_000];
    private static readonly ParallelOptions Together = new() { MaxDegreeOfParallelism = 4 };

    [Fact]
    public async Task The_clients_other_calls_go_on()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateTypedAsync("A", "document");

        await Parallel.ForAsync(0, Rounds, Together, async (_, _) =>
        {
            await RefusedAsync(
                ErrorReason.NotCheckedOut, scene.Admin.UploadAsync(scene.Ref("A"), "a", new MemoryStream(Bytes)));
            Assert.Empty((await scene.GetAsync("A")).Files);
        });
    }

    [Fact]
    public async Task The_gateways_other_calls_go_on()
    {
        var scene = await Scene.OnAsync();
        await scene.CreateTypedAsync("A", "document");
        using var http = scene.Server.Http(scene.Server.AdminToken);

        await Parallel.ForAsync(0, Rounds, Together, async (_, stop) =>
        {
            using var upload = await http.PostAsync(
                scene["/v1/file/upload-file?object.number=~A&file.name=a"], new ByteArrayContent(Bytes), stop);
            Assert.Contains("NOT_CHECKED_OUT", await upload.Content.ReadAsStringAsync(stop));
            using var read = await http.GetAsync(scene["/v1/object/get-objects?objects.number=~A"], stop);
            Assert.Equal(HttpStatusCode.OK, read.StatusCode);
        });
    }
}
