using System.IO.Pipelines;
using Google.Protobuf;
using Grpc.Core;
using Plm.Versioning.Resolving;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Exchange.Exporting;

internal sealed class ExportApi(StructureReader structures, Limits limits) : ExportService.ExportServiceBase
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

        var title = ExportTitle.Of(request, export.Top ?? request.Structure.Top.Describe());
        await responseStream.WriteAsync(new()
        {
            Incomplete = export.Incomplete,
            Assumed = export.IsAssumed,
            Warnings = { export.Warnings },
            FileName = ExportTitle.FileName(title, request.Format),
        });
        var pipe = new Pipe();
        await Task.WhenAll(
            Task.Run(() => WriteAsync(export, title, request.Format, pipe.Writer)),
            SendAsync(pipe.Reader, responseStream));
    }

    private static async Task WriteAsync(Prepared export, string title, FileFormat format, PipeWriter pipe)
    {
        await using var output = pipe.AsStream();
        await (format switch
        {
            FileFormat.Csv => TableWriter.CsvAsync(export.Table, output),
            FileFormat.Xlsx => TableWriter.WorkbookAsync(export.Table, output, export.Depth, export.Cautions, title),
            _ => TableWriter.JsonAsync(export.Name, export.Items, export.Incomplete, export.Warnings, output),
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
        if (request is { Before: not null, Flat: true })
        {
            throw Refuse.Invalid("An export is flat or a comparison, and not both.");
        }

        if (request.Before is not null)
        {
            var diff = await structures.DiffAsync(
            call, new() { Before = request.Before, After = request.Structure, Contents = true });
            var differences = diff.Differences;
            var compared = BomTable.Of(differences, diff.Incomplete);
            return new(compared, "differences", differences, differences.Count, diff.Incomplete)
            {
                IsAssumed = diff.Warnings.Count > 0,
                Warnings = [.. diff.Warnings],
            };
        }

        var graph = await structures.ReadAsync(call, request.Structure);
        var assumptions = new Assumptions(graph);
        var top = graph.Occurrences().First().Node.Version?.Label;
        if (request.Flat)
        {
            var totals = Totals.Of(graph).Select(need => need.ToMessage(assumptions, graph.Variances)).ToList();
            return new(BomTable.Flat(totals, graph.IsIncomplete), "totals", totals, totals.Count, graph.IsIncomplete)
            {
                Top = top,
                IsAssumed = assumptions.Any,
                Warnings = [.. assumptions.Warnings, .. Totals.Warnings(graph)],
            };
        }

        graph.RequireExpandable(limits);
        var rows = graph.Occurrences().Select(one => one.ToRow(graph.SubstituteNumbers, request.Explain))
            .Select(graph.Variances.AddTo);
        var attributeNames = graph.Edges.Where(use => !use.Child.IsRestricted)
            .SelectMany(use => use.Line.Attributes.ToDictionary().Keys);
        var table = BomTable.Indented(rows, attributeNames);
        return new(table, "rows", rows, graph.CountOccurrences(), graph.IsIncomplete)
        {
            Top = top,
            Depth = graph.Depth,
            IsAssumed = assumptions.Any,
            Warnings = assumptions.Warnings,
        };
    }

    private sealed record Prepared(
        BomTable Table, string Name, IEnumerable<IMessage> Items, double Rows, bool Incomplete)
    {
        /// <summary>The number and revision of the top, where one was picked.</summary>
        public string? Top { get; init; }

        public int Depth { get; init; }

        public bool IsAssumed { get; init; }

        public List<string> Warnings { get; init; } = [];

        /// <summary>All that a reader of the file must be told.</summary>
        public List<string> Cautions =>
            Incomplete ? [.. Warnings, "This is incomplete. Some lines are restricted or unresolved."] : Warnings;
    }
}
