using Grpc.Core;
using Plm.Versioning.V1;

namespace Plm.Versioning.Import;

internal sealed class ImportApi(Database database, BomWriter writer, Limits limits) : ImportService.ImportServiceBase
{
    public override Task<ImportBomResponse> ImportBom(ImportBomRequest request, ServerCallContext context)
    {
        if (request.Content.Length > limits.ImportBytes)
        {
            throw Refuse.Limit(nameof(limits.ImportBytes), limits.ImportBytes);
        }

        var findings = new Findings(request.FileName.Length > 0 ? request.FileName : "The file");
        var file = BomFile.Read(request, findings, limits);
        return database.WriteOnceAsync(
            Call.Of(context), request, session => writer.WriteAsync(session, request, file, findings));
    }
}
