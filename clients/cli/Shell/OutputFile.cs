namespace Plm.Cli.Shell;

internal static class OutputFile
{
    /// <summary>Writes a file whole or not at all, so that a failure leaves what was there.</summary>
    public static async Task WriteAsync(string path, Func<FileStream, Task> write)
    {
        var partial = $"{path}.{Guid.NewGuid():N}.partial";
        try
        {
            await using (var output = File.Create(partial))
            {
                await write(output);
            }

            File.Move(partial, path, overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }
    }
}
