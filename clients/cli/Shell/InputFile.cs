using Google.Protobuf;

namespace Plm.Cli.Shell;

internal static class InputFile
{
    private const long Largest = 1000L * 1024 * 1024;

    public static async Task<ByteString> ReadAsync(string path)
    {
        if (!File.Exists(path))
        {
            throw new IOException(
                Directory.Exists(path) ? $"{path} is a folder, and not a file." : $"There is no file {path}.");
        }

        return new FileInfo(path).Length <= Largest
            ? UnsafeByteOperations.UnsafeWrap(await File.ReadAllBytesAsync(path))
            : throw new IOException($"{path} is larger than any server takes: {Largest:N0} bytes.");
    }
}
