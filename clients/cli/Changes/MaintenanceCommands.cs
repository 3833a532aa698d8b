namespace Plm.Cli.Changes;

internal static class MaintenanceCommands
{
    public static void AddTo(Command change)
    {
        Verb.Add(change, "recalculate", "Work the indicators out afresh, and list those that were wrong.", verb =>
        {
            var numbers = verb.Arguments("CN", "Only for these changes.", optional: true);
            return async run =>
            {
                var answer = await run.Server.ChangeMaintenance.RecalculateIndicatorsAsync(
                    new() { Changes = { ChangeCommands.Numbered(run[numbers]) } });
                run.Table(
                    answer, answer.Changes, "NUMBER,REVISION,INDICATOR,NOW",
                    one => [one.Number, one.Revision, one.Indicator, one.Set ? "set" : "reset"]);
                run.Tell($"Mended {Terminal.Count(answer.Changes.Count, "indicator")}.");
                if (answer.LinksRemoved > 0)
                {
                    run.Tell($"Removed {Terminal.Count(answer.LinksRemoved, "stray link")}.");
                }
            };
        });
        Verb.Add(change, "load-links", "Load another system's change links from CSV, as they are.", verb =>
        {
            var file = verb.Argument("FILE", "The file.");
            var dryRun = verb.Flag("--dry-run", "Only check it.");
            return async run =>
            {
                var answer = await run.Server.ChangeMaintenance.LoadLinksAsync(new()
                {
                    FileName = Path.GetFileName(run[file]),
                    Content = await InputFile.ReadAsync(run[file]),
                    DryRun = run[dryRun],
                });
                run.Confirm(
                    answer, $"{(run[dryRun] ? "Would load" : "Loaded")} {Terminal.Count(answer.Count, "link")}.");
            };
        });
        Verb.Add(change, "cleanse", "Report duplicate links.", verb =>
        {
            var delete = verb.Flag("--delete", "Also delete all but the one to keep.");
            return async run =>
            {
                var answer = await run.Server.ChangeMaintenance.CleanseLinksAsync(new() { Delete = run[delete] });
                run.Table(answer, answer.Duplicates, "CHANGE,KIND,OBJECT,LINKS,IDENTICAL,KEEPS", one =>
                    [
                        one.Change, Words.Of(one.Kind), one.ObjectNumber, string.Join(", ", one.LinkIds),
                        one.Identical,
                        one.KeptId == 0 ? "all" : one.KeptId,
                    ]);
                var count = answer.Duplicates.Where(one => one.KeptId != 0).Sum(one => one.LinkIds.Count - 1);
                run.Tell($"{(run[delete] ? "Deleted" : "--delete would delete")} {Terminal.Count(count, "link")}.");
            };
        });
    }
}
