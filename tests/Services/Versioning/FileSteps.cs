using Plm.Client;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

/// <summary>Steps on the files of the document A.</summary>
public static class FileSteps
{
    public static async Task<Scene> OpenAsync(Scene scene)
    {
        await scene.CreateTypedAsync("A", "document");
        await scene.CheckOutAsync("A");
        return scene;
    }

    public static byte[] Bytes(Scene scene, int size) =>
        new Random(int.Parse(scene.Prefix[2..^1], null)).GetItems<byte>([1, 2, 3], size);

    public static Task<AttachedFile> PutAsync(Scene scene, string name, byte[] bytes, PlmClient by = null) =>
        (by ?? scene.Admin).UploadAsync(scene.Ref("A"), name, new MemoryStream(bytes));

    public static async Task<byte[]> GetAsync(
        Scene scene, string name, string revision = "", int iteration = 0, PlmClient by = null)
    {
        var output = new MemoryStream();
        await (by ?? scene.Admin).DownloadAsync(
            new DownloadFileRequest { Object = scene.Ref("A", revision), Name = name, Iteration = iteration }, output);
        return output.ToArray();
    }
}
