using Grpc.Core;
using Plm.Common.V1;

namespace Plm.Versioning.V1;

public static partial class StructureService
{
    /// <summary>The streamed answers as one message each, for callers that need all of one at once.</summary>
    public partial class StructureServiceClient
    {
        public Task<GetTotalsResponse> GetTotalsAsync(GetTotalsRequest request, CallOptions options = default) =>
            GetTotals(request, options).JoinAsync(part => part.Totals);

        public Task<DiffStructuresResponse> DiffStructuresAsync(
            DiffStructuresRequest request, CallOptions options = default) =>
            DiffStructures(request, options).JoinAsync(part => part.Differences);

        public Task<WhereUsedResponse> WhereUsedAsync(WhereUsedRequest request, CallOptions options = default) =>
            WhereUsed(request, options).JoinAsync(part => part.Uses);
    }
}
