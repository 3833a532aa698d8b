using Grpc.Core;
using Plm.Versioning.Drafts;
using Plm.Versioning.Exchange.Exporting;
using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Readers;
using Plm.Versioning.V1;

namespace Plm.Versioning.Exchange.Importing;

internal sealed class ImportApi(
    Database database,
    ImportAdmission admission,
    LargeImports large,
    BomWriter writer,
    NoticeResults results,
    Limits limits)
    : ImportService.ImportServiceBase
{
    // At least what storing holds at its peak.
    private const long BytesPerPart = 3000;
    private const long BytesPerLine = 500;

    public override Task<ImportBomResponse> ImportBom(ImportBomRequest request, ServerCallContext context) =>
        ImportAsync(Call.Of(context), request, (_, _) => Task.CompletedTask);

    public override async Task ImportBomWithProgress(
        ImportBomWithProgressRequest request,
        IServerStreamWriter<ImportBomWithProgressResponse> responseStream,
        ServerCallContext context)
    {
        var import = request.Import ?? new();
        import.RequestId = request.RequestId;
        var result = await ImportAsync(
            Call.Of(context),
            import,
            (stage, percent) => responseStream.WriteAsync(new() { Stage = stage, Percent = percent }));
        await responseStream.WriteAsync(new() { Stage = "Done", Percent = 100, Result = result });
    }

    public override async Task<ReadSheetResponse> ReadSheet(ReadSheetRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        await AdmitAsync(call, request.Content.Length, request.Folder);
        var options =
            new ReadOptions { FileName = request.FileName, Encoding = request.Encoding, Sheet = request.Sheet };
        var (header, body) = new BomReader(limits, JsonExport.ToCells, bytes => call.Memory?.Take(bytes))
            .ReadTable(request.Content.Memory, options);
        return new() { Columns = { ImportPreview.Columns(header, body) } };
    }

    private Task AdmitAsync(Call call, int bytes, string folder) => bytes <= limits.ImportBytes
        ? admission.RequireAsync(call, folder)
        : throw Refuse.Limit(nameof(limits.ImportBytes), limits.ImportBytes);

    private async Task<ImportBomResponse> ImportAsync(Call call, ImportBomRequest request, Report report)
    {
        await AdmitAsync(call, request.Content.Length, request.Folder);
        await report("Reading the file", 0);
        var file = Read(call, request);
        call.Memory?.Take((file.Parts.Count * BytesPerPart) + (file.LinesRead * BytesPerLine));
        Task<ImportBomResponse> WriteAsync() =>
            database.WriteOnceAsync(call, request, session => writer.WriteAsync(session, request, file, report));
        var answer = await large.InTurnAsync(call, file, WriteAsync);
        if (request.DryRun)
        {
            answer.Rows.Add(ImportPreview.Rows(file));
        }

        if (request is { Notice: { } notice, DryRun: false })
        {
            await report("Listing the results on the notice", 95);
            await results.AwaitLinksAsync(call, notice, answer.Warnings.Add);
        }

        return answer;
    }

    private IncomingStructure Read(Call call, ImportBomRequest request)
    {
        var taken = 0L;
        void TakeMemory(long bytes)
        {
            call.Memory?.Take(bytes);
            taken += bytes;
        }

        var reader = new BomReader(limits, JsonExport.ToCells, TakeMemory);
        var file = reader.Read(request.Content.Memory, OptionsOf(request));

        // The text and the rows are garbage now, but for the values that the lines keep.
        call.Memory?.Return(taken / 2);
        return file;
    }

    private static ReadOptions OptionsOf(ImportBomRequest request) => new()
    {
        FileName = request.FileName,
        Root = request.Root,
        Mapping = request.Mapping.ToDictionary(),
        Encoding = request.Encoding,
        DecimalMark = request.DecimalMark,
        Sheet = request.Sheet,
        HasView = request.View.Length > 0,
    };
}

/// <summary>Says which stage an import has reached, and about how much of its work is done.</summary>
internal delegate Task Report(string stage, int percent);
