namespace Plm.Cli.Shell;

internal static class OutputFile
{
    /// <summary>Writes a file whole or not at all, so that a failure leaves what was there.</summary>
    public static Task WriteAsync(string path, Func<FileStream, Task> write) => WriteAsync(path, write, () => path);

    /// <summary>For a file whose name depends on what was written. That name is in the same folder.</summary>
    public static async Task WriteAsync(string path, Func<FileStream, Task> write, Func<string> finalPath)
    {
        var partial = $"{path}.{Guid.NewGuid():N}.partial";
        try
        {
            await using (var output = File.Create(partial))
            {
                await write(output);
            }

            File.Move(partial, finalPath(), overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }
    }
}
