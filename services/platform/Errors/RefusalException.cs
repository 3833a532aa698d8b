using Google.Protobuf.WellKnownTypes;
using Google.Rpc;
using Grpc.Core;

namespace Plm.Platform.Errors;

/// <summary>A call that is refused for a reason that the caller can act on.</summary>
public sealed class RefusalException(ErrorReason reason, string message) : Exception(message)
{
    // Many gRPC clients drop trailers above 8 KB, and with them the whole refusal.
    private const int MessageBudget = 700;
    private const int ProblemBudget = 3600;
    private const int SuggestionBudget = 400;

    public ErrorReason Reason { get; } = reason;

    public string Subject { get; init; } = "";

    public string Expected { get; init; } = "";

    public string Found { get; init; } = "";

    public string Remedy { get; init; } = "";

    public IReadOnlyList<string> Problems { get; init; } = [];

    public IReadOnlyList<SuggestedValue> Suggestions { get; init; } = [];

    /// <summary>An event to log although the call's own transaction rolls back.</summary>
    public Event? Audit { get; init; }

    public RpcException ToRpcException()
    {
        var info = new ErrorInfo { Domain = Refusals.Domain, Reason = Refusals.NameOf(Reason) };
        (string Key, string Value)[] facts =
            [("object", Subject), ("expected", Expected), ("found", Found), ("remedy", Remedy)];
        foreach (var (key, value) in facts.Where(fact => fact.Value.Length > 0))
        {
            info.Metadata[key] = Refuse.Cut(value, 160);
        }

        var status = new Google.Rpc.Status
        {
            Code = (int)CodeOf(Reason),
            Message = $"{Refuse.Cut(Message, MessageBudget)} {Remedy}".TrimEnd(),
            Details = { Any.Pack(info) },
        };
        if (Problems.Count > 0)
        {
            status.Details.Add(Any.Pack(new PreconditionFailure { Violations = { Violations(info.Reason) } }));
        }

        if (Suggestions.Count > 0)
        {
            status.Details.Add(Any.Pack(FittingSuggestions()));
        }

        return status.ToRpcException();
    }

    private Suggestions FittingSuggestions()
    {
        var fitting = new Suggestions();
        foreach (var (field, value, key) in Suggestions.Distinct())
        {
            var suggestion = new Suggestion { Field = field, Key = key };
            if (value is not null)
            {
                suggestion.Value = value;
            }

            if (fitting.CalculateSize() + suggestion.CalculateSize() <= SuggestionBudget)
            {
                fitting.Suggestions_.Add(suggestion);
            }
        }

        return fitting;
    }

    private IEnumerable<PreconditionFailure.Types.Violation> Violations(string type)
    {
        var used = 0;
        for (var index = 0; index < Problems.Count; index++)
        {
            if (used > ProblemBudget)
            {
                yield return new() { Type = type, Description = $"... and {Problems.Count - index} more." };
                yield break;
            }

            var text = Refuse.Cut(Problems[index], MessageBudget);
            used += System.Text.Encoding.UTF8.GetByteCount(text) + type.Length;
            yield return new() { Type = type, Description = text };
        }
    }

    private static StatusCode CodeOf(ErrorReason reason) => reason switch
    {
        ErrorReason.Unspecified => StatusCode.Internal,
        ErrorReason.InvalidField or ErrorReason.InvalidFile => StatusCode.InvalidArgument,
        ErrorReason.LimitExceeded or ErrorReason.RequestIdReused => StatusCode.InvalidArgument,
        ErrorReason.NotSignedIn => StatusCode.Unauthenticated,
        ErrorReason.NotAuthorized => StatusCode.PermissionDenied,
        ErrorReason.NotFound => StatusCode.NotFound,
        ErrorReason.AlreadyExists => StatusCode.AlreadyExists,
        ErrorReason.Stale => StatusCode.Aborted,
        ErrorReason.Damaged => StatusCode.DataLoss,
        ErrorReason.RateLimited => StatusCode.ResourceExhausted,
        ErrorReason.Unavailable => StatusCode.Unavailable,
        _ => StatusCode.FailedPrecondition,
    };
}
