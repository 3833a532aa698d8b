using Google.Rpc;
using Grpc.Core;
using Plm.Common.V1;

namespace Plm.Client;

/// <summary>
/// A refusal, with its details read out. One with no reason came from the network, or is a fault of the server's.
/// </summary>
public sealed class PlmException(RpcException cause)
    : RpcException(cause.Status, cause.Trailers, string.Join(' ', [cause.Status.Detail, .. cause.Problems()]))
{
    private readonly ErrorInfo _info = cause.GetRpcStatus()?.GetDetail<ErrorInfo>() ?? new();

    public ErrorReason Reason { get; } = cause.Reason();

    /// <summary>The separate causes, when there are several.</summary>
    public IReadOnlyList<string> Problems { get; } = cause.Problems();

    /// <summary>What was refused. This and the three below are empty where they do not apply.</summary>
    public string Subject => _info.Metadata.GetValueOrDefault("object", "");

    public string Expected => _info.Metadata.GetValueOrDefault("expected", "");

    public string Found => _info.Metadata.GetValueOrDefault("found", "");

    public string Remedy => _info.Metadata.GetValueOrDefault("remedy", "");

    internal static async Task<T> WrapAsync<T>(Task<T> answer)
    {
        try
        {
            return await answer;
        }
        catch (RpcException failure)
        {
            throw new PlmException(failure);
        }
    }
}
