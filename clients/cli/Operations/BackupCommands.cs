using Plm.Platform.Settings;
using Plm.Standalone.Backups;

namespace Plm.Cli.Operations;

internal static class BackupCommands
{
    public static void AddTo(Command root)
    {
        Verb.Add(root, "backup", "Copy all data and files as at one instant. The server may be running.", verb =>
        {
            var path = verb.Argument("FILE", "Where to write it. It holds the service key, so keep it safe.");
            verb.Formats("text");
            return async run =>
            {
                var files = 0;
                await OutputFile.WriteAsync(run[path], async output =>
                {
                    File.SetUnixFileMode(output.SafeFileHandle, UnixFileMode.UserRead | UnixFileMode.UserWrite);
                    files = await Backup.WriteAsync(run.Folder, PlmOptions.FromEnvironment(), output);
                    output.Flush(flushToDisk: true);
                });
                run.Tell($"Backed up all six services and {Terminal.Count(files, "file")}.");
            };
        });

        Verb.Add(root, "restore", "Fill an empty, stopped installation from a backup.", verb =>
        {
            var path = verb.Argument("FILE", "The backup.");
            verb.Formats("text");
            return async run =>
            {
                await Restore.RunAsync(run.Folder, PlmOptions.FromEnvironment(), run[path]);
                run.Tell("Restored. Start the server, and then run `plm verify`.");
            };
        });
    }
}
