using Plm.Platform.Errors;
using Plm.Platform.Settings;
using Plm.Standalone.Backups;

namespace Plm.Cli.Operations;

internal static class BackupCommands
{
    private const string PassphraseOption = "--passphrase-file";

    public static void AddTo(Command root)
    {
        Verb.Add(root, "backup", "Copy all data and files as at one instant. The server may be running.", verb =>
        {
            var path = verb.Argument("FILE", "Where to write it. It holds the service key, so keep it safe.");
            var passphrase = verb.Text(PassphraseOption, "Encrypt it with the first line of this file.");
            verb.Formats("text");
            return async run =>
            {
                var result = await WriteAsync(run, run[path], ReadPassphrase(run, passphrase));
                run.Tell($"Backed up all six services and {Terminal.Count(result.Files, "file")}.");
                TellLost(run, "These files are gone or damaged, and the backup lacks them:", result.LostFiles);
                run.ExitCode = result.LostFiles.Count > 0 ? 1 : 0;
            };
        });

        Verb.Add(root, "restore", "Fill an empty, stopped installation from a backup.", verb =>
        {
            var path = verb.Argument("FILE", "The backup.");
            var passphrase = verb.Text(PassphraseOption, "For an encrypted backup, the file with its passphrase.");
            verb.Formats("text");
            return async run =>
            {
                var lost = await Restore.RunAsync(
                    run.Folder, PlmOptions.FromEnvironment(), run[path], ReadPassphrase(run, passphrase));
                run.Tell("Restored. Start the server, and then run `plm verify`.");
                TellLost(run, "These files were already gone or damaged when the backup was made:", lost);
            };
        });
    }

    private static async Task<BackupResult> WriteAsync(Run run, string path, string? passphrase)
    {
        var result = new BackupResult(0, []);
        var finalPath = path;
        async Task FillAsync(FileStream output)
        {
            File.SetUnixFileMode(output.SafeFileHandle, UnixFileMode.UserRead | UnixFileMode.UserWrite);
            result = await Backup.WriteAsync(run.Folder, PlmOptions.FromEnvironment(), output, passphrase);
            output.Flush(flushToDisk: true);

            // An earlier backup may have the only sound copy of a lost file.
            if (result.LostFiles.Count > 0 && File.Exists(path))
            {
                finalPath = UnusedName($"{path}.incomplete");
                run.Tell($"This backup lacks files, so it is written to {finalPath}, and {path} stays as it was.");
            }
        }

        try
        {
            await OutputFile.WriteAsync(path, FillAsync, () => finalPath);
        }
        catch (IOException failure) when (Failures.IsFullDisk(failure))
        {
            throw new IOException($"The disk is full, so {path} was not written.", failure);
        }

        return result;
    }

    private static string UnusedName(string path)
    {
        var name = path;
        for (var number = 2; File.Exists(name); number++)
        {
            name = $"{path}-{number}";
        }

        return name;
    }

    /// <summary>It comes from a file, since arguments show in the list of processes.</summary>
    private static string? ReadPassphrase(Run run, Option<string> option) =>
        run.Has(option) ? File.ReadLines(run[option]).FirstOrDefault("") : null;

    private static void TellLost(Run run, string heading, IReadOnlyList<string> files)
    {
        if (files.Count == 0)
        {
            return;
        }

        run.Tell(heading);
        foreach (var file in files)
        {
            run.Tell($"  {file}");
        }

        run.Tell("Adding the same bytes to any working copy mends a file.");
    }
}
