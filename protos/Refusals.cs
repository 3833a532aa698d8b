using Google.Rpc;
using Grpc.Core;

namespace Plm.Common.V1;

/// <summary>Reads the details that a refusal carries.</summary>
public static class Refusals
{
    public const string Domain = "plm";

    public static string NameOf(ErrorReason reason) =>
        ErrorsReflection.Descriptor.EnumTypes[0].FindValueByNumber((int)reason).Name["ERROR_REASON_".Length..];

    public static ErrorReason Reason(this RpcException failure)
    {
        var name = failure.GetRpcStatus()?.GetDetail<ErrorInfo>()?.Reason;
        return Enum.GetValues<ErrorReason>().FirstOrDefault(reason => NameOf(reason) == name);
    }

    /// <summary>What could be added to the request, where the server can tell.</summary>
    public static IReadOnlyList<Suggestion> Suggestions(this RpcException failure) =>
        failure.GetRpcStatus()?.GetDetail<Suggestions>()?.Suggestions_ ?? [];

    /// <summary>The separate causes, when the refusal has several.</summary>
    public static IReadOnlyList<string> Problems(this RpcException failure) =>
        failure.GetRpcStatus()?.GetDetail<PreconditionFailure>()?.Violations.Select(v => v.Description).ToList() ?? [];
}
