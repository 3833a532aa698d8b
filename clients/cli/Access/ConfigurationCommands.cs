namespace Plm.Cli.Access;

internal static class ConfigurationCommands
{
    public static void AddTo(Command root)
    {
        Verb.Add(root, "apply", "Make the configuration agree with a YAML file, and print the difference.", verb =>
        {
            var file = verb.Argument("FILE", "The file.");
            var dryRun = verb.Flag("--dry-run", "Change nothing.");
            var prune = verb.Flag(
                "--prune", "Also delete the rules and groups that the file leaves out, but for personal cabinets'.");
            return async run =>
            {
                var answer = await run.Server.Configuration.ApplyConfigurationAsync(new()
                {
                    FileName = Path.GetFileName(run[file]),
                    Content = await InputFile.ReadAsync(run[file]),
                    DryRun = run[dryRun],
                    Prune = run[prune],
                });
                run.Show(answer, () => answer.Changes.ToList().ForEach(run.Out.Line));
                run.Out.Flush();
                run.Warn(answer.Warnings);
                run.Tell($"{(run[dryRun] ? "Would make" : "Made")} {Terminal.Count(answer.Changes.Count, "change")}.");
            };
        });
        Verb.Add(root, "export-config", "Print the configuration as a file that apply reads.", _ => async run =>
        {
            var answer = await run.Server.Configuration.ExportConfigurationAsync(new());
            run.Show(answer, () => run.Out.Raw(answer.Yaml));
        });
    }
}
