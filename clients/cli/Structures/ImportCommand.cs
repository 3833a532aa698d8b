using Plm.Versioning.V1;

namespace Plm.Cli.Structures;

internal static class ImportCommand
{
    public static void AddTo(Command root) => Verb.Add(root, "import", "Import a BOM, whole or not at all.", verb =>
    {
        var file = verb.Argument("FILE", "Delimited text, such as CSV.");
        var top = verb.Text(
            "--root", "The number of the top, if the file has no row for it. By default the file's name.");
        var map = verb.Pairs(
            "--map", "FIELD=COLUMN. Fields: number, name, quantity, unit, level, parent, find_number, designators.");
        var folder = verb.Text("--folder", "The folder for new parts.");
        var encoding = verb.Text("--encoding", "The file's encoding, if it is not UTF-8 or UTF-16.");
        var mark = verb.Text("--decimal-mark", "'.' or ',', for quantities that could be read either way.");
        var dryRun = verb.Flag("--dry-run", "Show what would change, and store nothing.");
        return async run =>
        {
            var request = new ImportBomRequest
            {
                Mapping = { map(run) },
                FileName = Path.GetFileName(run[file]),
                Content = await InputFile.ReadAsync(run[file]),
                Root = run[top],
                Folder = run[folder],
                Encoding = run[encoding],
                DecimalMark = run[mark],
                DryRun = run[dryRun],
            };
            Report(run, await run.Server.Imports.ImportBomAsync(request), request.DryRun);
        };
    });

    private static void Report(Run run, ImportBomResponse answer, bool dryRun)
    {
        Terminal.Tell($"Columns: {string.Join(", ", answer.Mapping.Select(field => $"{field.Key}={field.Value}"))}");
        if (answer.AttributeColumns.Count > 0)
        {
            Terminal.Tell($"Kept as the lines' attributes: {string.Join(", ", answer.AttributeColumns)}");
        }

        answer.Warnings.ToList().ForEach(warning => Terminal.Tell($"Warning: {warning}"));
        run.Show(answer, () => run.Out.Line(
            $"{(dryRun ? "Would import" : "Imported")} {string.Join(", ", answer.Roots)}: "
            + $"{Terminal.Count(answer.Lines, "line")} in {Terminal.Count(answer.Levels, "level")}. "
            + $"Parts: {answer.PartsCreated} new, {answer.PartsChanged} changed, {answer.PartsUnchanged} unchanged."));
    }
}
