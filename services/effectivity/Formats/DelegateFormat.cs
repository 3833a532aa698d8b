using Grpc.Core;
using Plm.Hooks.V1;

namespace Plm.Effectivity.Formats;

/// <summary>A format that a customer's server defines. It remembers the answers for one call.</summary>
internal sealed class DelegateFormat(CallInvoker server, bool hasArithmetic) : RangeFormat
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly Dictionary<string, string> _ordinals = [];
    private readonly Dictionary<string, string> _values = [];

    public override string Description => "values that the format's delegate knows";

    public override string KeySpace => "delegate";

    public override bool HasArithmetic => hasArithmetic;

    public override string? FirstKey => null;

    public override void ExpectValues(IEnumerable<string> values) =>
        Ask("effectivity.parse", "value", "ordinal", values, _ordinals);

    public override void ExpectKeys(IEnumerable<string> keys) =>
        Ask("effectivity.print", "ordinal", "value", keys.Select(key => $"{OrdinalOf(key)}"), _values);

    protected override long? Parse(string value)
    {
        ExpectValues([value]);
        return WholeNumber(_ordinals[value]);
    }

    protected override string Print(long ordinal)
    {
        ExpectKeys([$"{ordinal}"]);
        return _values[$"{ordinal}"] is { Length: > 0 } value
            ? value
            : throw Refuse.Invalid("The format has no such value.");
    }

    private void Ask(
        string decision, string question, string answer, IEnumerable<string> cases, Dictionary<string, string> known)
    {
        if (cases.Where(one => one.Length > 0 && !known.ContainsKey(one))
            .Distinct().ToList() is not { Count: > 0 } open)
        {
            return;
        }

        try
        {
            var answers = new DelegateService.DelegateServiceClient(server).Decide(
                new()
                {
                    Decision = decision,
                    Questions = { open.Select(one => new Values { Values_ = { [question] = one } }) },
                },
                deadline: DateTime.UtcNow + Patience).Answers;
            foreach (var (index, one) in open.Index())
            {
                known[one] = answers.ElementAtOrDefault(index)?.Values_.GetValueOrDefault(answer) ?? "";
            }
        }
        catch (RpcException)
        {
            throw Failures.Unavailable("The format's delegate");
        }
    }
}
