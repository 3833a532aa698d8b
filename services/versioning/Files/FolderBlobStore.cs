using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Plm.Versioning.Files;

internal sealed class FolderBlobStore : BlobStore
{
    private readonly string _root;

    public FolderBlobStore(string root)
        : base(root) => _root = root;

    public override Task KeepAsync(string incomingPath, string sha256, CancellationToken cancellation)
    {
        var shelf = Directory.CreateDirectory(Path.GetDirectoryName(PathOf(sha256))!).FullName;
        File.Move(incomingPath, PathOf(sha256), overwrite: true);
        Flush(shelf);
        Flush(_root);
        return Task.CompletedTask;
    }

    public override Task<Stream?> OpenAsync(string sha256, CancellationToken cancellation) =>
        Task.FromResult<Stream?>(File.Exists(PathOf(sha256)) ? File.OpenRead(PathOf(sha256)) : null);

    public override IAsyncEnumerable<StoredBlob> ListAsync(CancellationToken cancellation)
    {
        var stored =
            from shelf in new DirectoryInfo(_root).GetDirectories("??")
            from file in shelf.GetFiles($"{shelf.Name}*")
            where IsHash(file.Name)
            select new StoredBlob(file.Name, file.Length);
        return stored.ToAsyncEnumerable();
    }

    public override Task DeleteAsync(string sha256)
    {
        File.Delete(PathOf(sha256));
        return Task.CompletedTask;
    }

    /// <summary>
    /// A new name survives a power cut only once its folder is flushed, and .NET cannot open a folder.
    /// </summary>
    private static void Flush(string folder)
    {
        using var handle = new SafeFileHandle(Open(Encoding.UTF8.GetBytes($"{folder}\0"), flags: 0), ownsHandle: true);
        RandomAccess.FlushToDisk(handle);
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);

    private string PathOf(string sha256) => Path.Combine(_root, sha256[..2], sha256);
}
