using Grpc.Core;
using Plm.Common.V1;

namespace Plm.Change.V1;

public static partial class ChangeService
{
    /// <summary>The streamed answers as one message each, for callers that need all of one at once.</summary>
    public partial class ChangeServiceClient
    {
        public Task<AnalyzeImpactResponse> AnalyzeImpactAsync(
            AnalyzeImpactRequest request, CallOptions options = default) => AnalyzeImpact(request, options).JoinAsync();

        public Task<PreviewReleaseResponse> PreviewReleaseAsync(
            PreviewReleaseRequest request, CallOptions options = default) =>
            PreviewRelease(request, options).JoinAsync();
    }
}
