using System.IO.Pipelines;
using Google.Protobuf;
using Grpc.Core;
using Plm.Versioning.Structures;
using Plm.Versioning.V1;

namespace Plm.Versioning.Exchange.Exporting;

internal sealed class ExportApi(Database database, Resolver resolver, Limits limits) : ExportService.ExportServiceBase
{
    public override async Task ExportBom(
        ExportBomRequest request, IServerStreamWriter<ExportBomResponse> responseStream, ServerCallContext context)
    {
        if (request.Format is not (FileFormat.Csv or FileFormat.Xlsx or FileFormat.Json))
        {
            throw Refuse.Field("the format", "CSV, XLSX or JSON", $"{request.Format}");
        }

        var export = await PrepareAsync(Call.Of(context), request);
        if (request.Format == FileFormat.Xlsx && export.Rows > TableWriter.WorkbookRows)
        {
            throw new RefusalException(
                ErrorReason.LimitExceeded, $"A workbook holds {TableWriter.WorkbookRows:N0} rows. Export CSV.");
        }

        await responseStream.WriteAsync(new() { Incomplete = export.Incomplete, Warnings = { export.Warnings } });
        var pipe = new Pipe();
        await Task.WhenAll(
            Task.Run(() => WriteAsync(export, request.Format, pipe.Writer)), SendAsync(pipe.Reader, responseStream));
    }

    private static async Task WriteAsync(Prepared export, FileFormat format, PipeWriter pipe)
    {
        await using var output = pipe.AsStream();
        await (format switch
        {
            FileFormat.Csv => TableWriter.CsvAsync(export.Table, output),
            FileFormat.Xlsx => TableWriter.WorkbookAsync(export.Table, output, export.Depth),
            _ => TableWriter.JsonAsync(export.Name, export.Items, export.Incomplete, output),
        });
    }

    private static async Task SendAsync(PipeReader pipe, IServerStreamWriter<ExportBomResponse> responseStream)
    {
        await using var input = pipe.AsStream();
        var buffer = new byte[1 << 16];
        while (await input.ReadAsync(buffer) is > 0 and var length)
        {
            await responseStream.WriteAsync(new() { Data = ByteString.CopyFrom(buffer, 0, length) });
        }
    }

    private async Task<Prepared> PrepareAsync(Call call, ExportBomRequest request)
    {
        if (request.Before is not null)
        {
            var diff = request.Flat
                ? throw Refuse.Invalid("An export is flat or a comparison, and not both.")
                : await resolver.DiffAsync(database, call, request.Before, request.Structure);
            return new(BomTable
                .Of(diff.Differences), "differences", diff.Differences, diff.Differences.Count, diff.Incomplete);
        }

        var graph = await resolver.ResolveAsync(database, call, request.Structure);
        if (request.Flat)
        {
            var totals = graph.Totals().ToList();
            return new(BomTable.Flat(totals), "totals", totals, totals.Count, graph.IsIncomplete)
            {
                Warnings = graph.Assumptions(),
            };
        }

        var rows = graph.CountRows() <= limits.ExpansionRows
            ? graph.Rows(request.Explain)
            : throw Refuse.Limit(nameof(limits.ExpansionRows), limits.ExpansionRows);
        var attributes = graph.Nodes.SelectMany(node => node.Uses)
            .Where(use => !use.Child.IsRestricted)
            .SelectMany(use => use.Line.Attributes.ToDictionary().Keys);
        return new(BomTable.Indented(rows, attributes), "rows", rows, graph.CountRows(), graph.IsIncomplete)
        {
            Depth = graph.Depth,
        };
    }

    private sealed record Prepared(
        BomTable Table, string Name, IEnumerable<IMessage> Items, double Rows, bool Incomplete)
    {
        public int Depth { get; init; }

        public IEnumerable<string> Warnings { get; init; } = [];
    }
}
