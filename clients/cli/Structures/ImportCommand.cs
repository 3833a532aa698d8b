using Plm.Client;
using Plm.Versioning.V1;
using Spectre.Console;

namespace Plm.Cli.Structures;

internal static class ImportCommand
{
    public static void AddTo(Command root) => Verb.Add(root, "import", "Import a BOM, whole or not at all.", verb =>
    {
        var file = verb.Argument("FILE", "A workbook, or delimited text such as CSV.");
        var top = verb.Text(
            "--root", "The number of the top, if the file has no row for it. By default the file's name.");
        var map = verb.Pairs(
            "--map",
            "FIELD=COLUMN. Fields: number, name, quantity, unit, level, parent, find_number, designators, value, "
            + "footprint, fitted, not_fitted, substitutes.");
        var sheet = verb.Text("--sheet", "The workbook's sheet, by name or position.");
        var folder = verb.Text("--folder", "The folder for new parts.");
        var encoding = verb.Text("--encoding", "The file's encoding, if the one that is detected is wrong.");
        var mark = verb.Text("--decimal-mark", "'.' or ',', for quantities that could be read either way.");
        var notice = verb.Text("--change", "The open notice under which released assemblies are revised.");
        var ranges = new EffectivityOptions(verb, "With --change, where the changed assemblies will be effective,");
        var view = verb.View();
        var dryRun = verb.Flag("--dry-run", "Show what would change, and store nothing.");
        return async run =>
        {
            var request = new ImportBomRequest
            {
                Mapping = { map(run) },
                FileName = Path.GetFileName(run[file]),
                Content = await InputFile.ReadAsync(run[file]),
                Root = run[top],
                Sheet = run[sheet],
                View = run[view],
                Folder = run[folder],
                Encoding = run[encoding],
                DecimalMark = run[mark],
                Notice = run.Has(notice) ? new ObjectRef { Number = run[notice] } : null,
                Effectivity = ranges.Read(run),
                DryRun = run[dryRun],
            };
            var answer = run.Invocation.IsErrorTerminal
                ? await ImportWithBarAsync(run, request)
                : await run.Server.Imports.ImportBomAsync(request);
            Report(run, answer, request.DryRun);
        };
    });

    private static Task<ImportBomResponse> ImportWithBarAsync(Run run, ImportBomRequest request) => AnsiConsole
        .Create(new() { Out = new AnsiConsoleOutput(run.Invocation.Error) })
        .Progress()
        .AutoClear(true)
        .StartAsync(async display =>
        {
            var bar = display.AddTask("Sending the file");
            return await run.Server.ImportAsync(
                request, new Progress<(string Stage, int Percent)>(step => (bar.Description, bar.Value) = step));
        });

    private static void Report(Run run, ImportBomResponse answer, bool dryRun)
    {
        run.Tell($"Columns: {string.Join(", ", answer.Mapping.Select(field => $"{field.Key}={field.Value}"))}");
        if (answer.AttributeColumns.Count > 0)
        {
            run.Tell($"Kept as the lines' attributes: {string.Join(", ", answer.AttributeColumns)}");
        }

        answer.Warnings.ToList().ForEach(warning => run.Tell($"Warning: {warning}"));
        run.Show(answer, () =>
        {
            DifferenceTable.Write(run.Out, answer.Differences);
            run.Out.Line(
                $"{(dryRun ? "Would import" : "Imported")} {string.Join(", ", answer.Roots)}: "
                + $"{Terminal.Count(answer.Lines, "line")} in {Terminal.Count(answer.Levels, "level")}. "
                + $"Parts: {answer.PartsCreated} new, {answer.PartsChanged} changed, "
                    + $"{answer.PartsUnchanged} unchanged.");
            if (answer.PartsChanged > 0)
            {
                run.Out.Line($"Lines of the changed parts: {answer.LinesAdded} added, {answer.LinesRemoved} removed, "
                    + $"{answer.QuantitiesChanged} with another quantity.");
            }
        });
    }
}
