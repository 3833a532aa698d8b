using Grpc.Core;
using Plm.Effectivity.Model;
using Plm.Hooks.V1;

namespace Plm.Effectivity.Formats;

/// <summary>A format that a customer's server defines. It remembers the answers for one call.</summary>
internal sealed class DelegateFormat(CallInvoker server, bool hasArithmetic) : RangeFormat
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(5);

    private readonly Dictionary<string, string> _ordinals = [];
    private readonly Dictionary<string, string> _values = [];

    public override string Description => "values that the format's delegate knows";

    public override string KeySpace => "delegate";

    public override bool HasArithmetic => hasArithmetic;

    public override string? FirstKey => null;

    public override void PrefetchValues(IEnumerable<string> values) =>
        Ask("effectivity.parse", "value", "ordinal", values, _ordinals);

    public override void PrefetchKeys(IEnumerable<string> keys) =>
        Ask("effectivity.print", "ordinal", "value", keys.Select(key => $"{OrdinalOf(key)}"), _values);

    protected override long? Parse(string value)
    {
        PrefetchValues([value]);
        return WholeNumber(_ordinals[value]);
    }

    protected override string Print(long ordinal)
    {
        PrefetchKeys([$"{ordinal}"]);
        var value = _values[$"{ordinal}"];
        return value.Length > 0 ? value : throw Refuse.Invalid("The format has no such value.");
    }

    /// <summary>Asks about the cases that are not yet known. One that gets no answer is remembered as empty.</summary>
    private void Ask(
        string decision, string questionKey, string answerKey, IEnumerable<string> cases,
        Dictionary<string, string> known)
    {
        var unknown = cases.Where(one => one.Length > 0 && !known.ContainsKey(one)).Distinct().ToList();
        if (unknown.Count == 0)
        {
            return;
        }

        var request = new DecideRequest
        {
            Decision = decision,
            Questions = { unknown.Select(one => new Values { Values_ = { [questionKey] = one } }) },
        };
        try
        {
            var answers = new DelegateService.DelegateServiceClient(server)
                .Decide(request, deadline: DateTime.UtcNow + Timeout).Answers;
            foreach (var (index, one) in unknown.Index())
            {
                known[one] = answers.ElementAtOrDefault(index)?.Values_.GetValueOrDefault(answerKey) ?? "";
            }
        }
        catch (RpcException)
        {
            throw Failures.Unavailable("The format's delegate");
        }
    }
}
