using System.Globalization;
using Google.Protobuf.WellKnownTypes;
using Plm.Client;
using Plm.Versioning.V1;

namespace Plm.Gateway.Web.Structures;

/// <summary>
/// A configuration as it is typed and kept in the address. A prefix sets apart the two sides of a comparison.
/// </summary>
public sealed class Choice(Func<string, string> read, string prefix = "")
{
    private static readonly string[] Names =
        ["revision", "state", "view", "kind", "unit", "context", "date", "baseline", "sandbox", "change", "as-of"];

    private readonly Dictionary<string, string> _values = Names.ToDictionary(name => name, name => read(prefix + name));

    public IEnumerable<KeyValuePair<string, object?>> Query =>
        _values.Select(one => KeyValuePair.Create(prefix + one.Key, one.Value.Length > 0 ? (object?)one.Value : null));

    public string this[string name]
    {
        get => _values[name];
        set
        {
            // Whoever asks for a unit or a baseline wants it to pick the top too.
            _values["revision"] = name is "unit" or "date" or "state" or "baseline" or "change"
                ? ""
                : _values["revision"];
            _values[name] = value.Trim();
        }
    }

    public Structure Of(string number) => new()
    {
        Top = new() { Number = number, Revision = this["revision"], View = this["view"], Sandbox = this["sandbox"] },
        Configuration = new()
        {
            State = this["state"],
            View = this["view"],
            Baseline = this["baseline"],
            Sandbox = this["sandbox"],
            Change = this["change"],
            Effectivity = Unit(),
            Date = this["unit"].Length > 0 ? this["date"] : "",
            AsOf = this["as-of"].Length > 0 ? AsOf().ToTimestamp() : null,
        },
    };

    // An address that cannot be read must not be answered as if it had asked for something else.
    private static PlmException Refusal(string message) => new(Refuse.Invalid(message).ToRpcException());

    private DateTimeOffset AsOf() =>
        DateTimeOffset.TryParse(
            this["as-of"], CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time
            : throw Refusal("As of takes a time such as 2027-01-31T14:00.");

    private Common.V1.Effectivity? Unit() => (this["unit"], this["date"]) switch
    {
        ("", "") => null,
        ("", var date) => new() { Kind = EffectivityKind.Date, Ranges = date, Context = Context() },
        (var unit, _) => new() { Kind = UnitKind(), Ranges = unit, Context = Context() },
    };

    private EffectivityKind UnitKind()
    {
        if (this["kind"].Length == 0)
        {
            return EffectivityKind.Serial;
        }

        return Words.Parse<EffectivityKind>(this["kind"])
            ?? throw Refusal($"The kind is {Words.Choices<EffectivityKind>()}.");
    }

    private ObjectRef? Context() => this["context"].Length > 0 ? new() { Number = this["context"] } : null;
}
