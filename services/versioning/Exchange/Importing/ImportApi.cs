using Grpc.Core;
using Plm.Versioning.Drafts;
using Plm.Versioning.Exchange.Exporting;
using Plm.Versioning.Exchange.Readers;
using Plm.Versioning.V1;

namespace Plm.Versioning.Exchange.Importing;

internal sealed class ImportApi(Database database, BomWriter writer, NoticeResults results, Limits limits)
    : ImportService.ImportServiceBase
{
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

    private async Task<ImportBomResponse> ImportAsync(Call call, ImportBomRequest request, Report report)
    {
        if (request.Content.Length > limits.ImportBytes)
        {
            throw Refuse.Limit(nameof(limits.ImportBytes), limits.ImportBytes);
        }

        await report("Reading the file", 0);
        var file = new BomReader(limits, JsonExport.ToCells).Read(request.Content.Memory, OptionsOf(request));
        var answer = await database.WriteOnceAsync(
            call, request, session => writer.WriteAsync(session, request, file, report));
        if (request is { Notice: { } notice, DryRun: false })
        {
            await report("Listing the results on the notice", 95);
            await results.AwaitLinksAsync(call, notice, answer.Warnings.Add);
        }

        return answer;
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
