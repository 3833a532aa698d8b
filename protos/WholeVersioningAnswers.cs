using Grpc.Core;
using Plm.Common.V1;

namespace Plm.Versioning.V1;

public static partial class StructureService
{
    /// <summary>The streamed answers as one message each, for callers that need all of one at once.</summary>
    public partial class StructureServiceClient
    {
        public Task<GetTotalsResponse> GetTotalsAsync(GetTotalsRequest request, CallOptions options = default) =>
            GetTotals(request, options).JoinAsync();

        public Task<DiffStructuresResponse> DiffStructuresAsync(
            DiffStructuresRequest request, CallOptions options = default) =>
            DiffStructures(request, options).JoinAsync();

        public Task<WhereUsedResponse> WhereUsedAsync(WhereUsedRequest request, CallOptions options = default) =>
            WhereUsed(request, options).JoinAsync();

        public Task<DiffVersionsResponse> DiffVersionsAsync(
            DiffVersionsRequest request, CallOptions options = default) => DiffVersions(request, options).JoinAsync();

        public Task<ListLinesResponse> ListLinesAsync(ListLinesRequest request, CallOptions options = default) =>
            ListLines(request, options).JoinAsync();
    }
}

public static partial class ImpactService
{
    public partial class ImpactServiceClient
    {
        public Task<TraceImpactResponse> TraceImpactAsync(TraceImpactRequest request, CallOptions options = default) =>
            TraceImpact(request, options).JoinAsync();
    }
}
