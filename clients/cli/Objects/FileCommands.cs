using Plm.Client;
using Plm.Versioning.V1;

namespace Plm.Cli.Objects;

internal static class FileCommands
{
    public static void AddTo(Command root)
    {
        var file = Verb.Group(root, "file", "Files on iterations. `show` lists them.");
        Verb.Add(file, "add", "Put a file on your working copy, in place of any of that name.", verb =>
        {
            var copy = verb.Object();
            var path = verb.Argument("FILE", "The file.");
            var name = verb.Text("--name", "The name to keep it under. By default its own.");
            return async run =>
            {
                await using var bytes = File.OpenRead(run[path]);
                var stored = bytes.CanSeek
                    ? await run.Server.UploadAsync(
                        copy(run), run.Has(name) ? run[name] : Path.GetFileName(run[path]), bytes)
                    : throw new IOException($"{run[path]} is not a plain file.");
                run.Confirm(stored, $"Added {stored.Name}: {stored.Size:N0} bytes, SHA-256 {stored.Sha256}.");
            };
        });
        Verb.Add(file, "get", "Download a file.", Get);
        Verb.Add(file, "remove", "Take files off your working copy.", verb =>
        {
            var copy = verb.Object();
            var names = verb.Arguments("NAME", "The files' names.");
            return run =>
                EditCommands.EditAsync(run, new ObjectEdit { Object = copy(run), RemoveFiles = { run[names] } });
        });
        Verb.Add(file, "free", "Delete the stored bytes that no iteration or working copy has.", verb =>
        {
            var dryRun = verb.Flag("--dry-run", "Say what would be freed, and delete nothing.");
            return async run =>
            {
                var answer = await run.Server.Files.FreeFilesAsync(new() { DryRun = run[dryRun] });
                run.Table(answer, answer.Files, "SHA-256,BYTES", one => [one.Sha256, one.Size]);
                run.Out.Flush();
                var files = $"{answer.Count:N0} file{(answer.Count == 1 ? "" : "s")}";
                run.Tell($"{(run[dryRun] ? "Would free" : "Freed")} {answer.Size:N0} bytes in {files}.");
            };
        });
    }

    private static Func<Run, Task> Get(Verb verb)
    {
        var reference = verb.Object();
        var name = verb.Argument("NAME", "The file's name, if there are several.", optional: true);
        var iteration = verb.Count("--iteration", "An earlier iteration.");
        var output = verb.Text("--output", "Where to write it. By default here, under its name, and over nothing.");
        return async run =>
        {
            // It gets its name only once it is whole.
            var folder = run.Has(output) ? Path.GetDirectoryName(Path.GetFullPath(run[output]))! : ".";
            var partial = Directory.Exists(folder)
                ? Path.Combine(folder, $".plm-{Guid.NewGuid():N}")
                : throw new IOException($"There is no folder {folder}.");
            try
            {
                var request =
                    new DownloadFileRequest { Object = reference(run), Name = run[name], Iteration = iteration(run) };
                var file = await DownloadAsync(run.Server, request, partial);
                var path = run.Has(output) ? run[output] : LocalName(file.Name);
                File.Move(partial, path, overwrite: run.Has(output));
                run.Confirm(file, $"Wrote {path}: {file.Size:N0} bytes.");
            }
            finally
            {
                File.Delete(partial);
            }
        };
    }

    private static async Task<AttachedFile> DownloadAsync(PlmClient server, DownloadFileRequest request, string path)
    {
        await using var bytes = File.Create(path);
        return await server.DownloadAsync(request, bytes);
    }

    /// <summary>
    /// Someone else chose the name, so it may neither lead out of this folder nor make a hidden file.
    /// </summary>
    private static string LocalName(string name) =>
        (name.StartsWith('.') ? "_" : "") + name.Replace('/', '_').Replace('\\', '_');
}
