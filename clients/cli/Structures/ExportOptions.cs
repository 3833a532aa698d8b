using Grpc.Core;
using Plm.Versioning.V1;

namespace Plm.Cli.Structures;

/// <summary>Sends a BOM or a comparison to a file or to standard output, in a form that the server writes.</summary>
internal sealed class ExportOptions(Verb verb)
{
    private readonly Option<string> _output = verb.Text("--output", "A file to write. Its ending gives the format.");

    public bool IsAskedFor(Run run) => run.Has(_output) || run.Format is "csv" or "xlsx";

    public async Task ExportAsync(Run run, ExportBomRequest request)
    {
        var name = run.Format is "csv" or "xlsx" or "json"
            ? run.Format
            : Path.GetExtension(run[_output]).TrimStart('.');
        request.Format = name.ToLowerInvariant() switch
        {
            "csv" => FileFormat.Csv,
            "json" => FileFormat.Json,
            "xlsx" when run.Has(_output) || !run.Invocation.IsOutputTerminal => FileFormat.Xlsx,
            "xlsx" => throw new UsageException("A workbook is not for a terminal. Add --output FILE.xlsx."),
            _ => throw new UsageException("Give --format csv, xlsx or json, or a file with such an ending."),
        };

        using var call = run.Server.Exports.ExportBom(request);
        await call.ResponseStream.MoveNext();
        var first = call.ResponseStream.Current;
        async Task CopyAsync(Stream output)
        {
            await foreach (var part in call.ResponseStream.ReadAllAsync())
            {
                await output.WriteAsync(part.Data.Memory);
            }
        }

        await (run.Has(_output) ? OutputFile.WriteAsync(run[_output], CopyAsync) : CopyAsync(run.Invocation.Data));
        BomCommands.Caution(run, first.Warnings, first.Incomplete);
    }
}
