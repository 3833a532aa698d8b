using System.Collections.Immutable;
using System.Globalization;
using Google.Protobuf.WellKnownTypes;
using Plm.Client;
using Plm.Gateway.Web.Basics;
using Plm.Versioning.V1;

namespace Plm.Gateway.Web.Structures;

/// <summary>A configuration as it is kept in the address. A prefix sets apart the two sides of a comparison.</summary>
public sealed class Choice
{
    private static readonly string[] Names =
        ["revision", "state", "view", "kind", "unit", "context", "date", "baseline", "sandbox", "change", "as-of"];

    /// <summary>
    /// What a value takes the place of. Whoever asks for a unit or a baseline wants it to pick the top too.
    /// </summary>
    private static readonly Dictionary<string, string[]> Displaced = new()
    {
        ["unit"] = ["revision", "state", "baseline"],
        ["date"] = ["revision", "state", "baseline"],
        ["state"] = ["revision", "baseline", "unit", "kind", "context", "date"],
        ["baseline"] = ["revision", "state", "unit", "kind", "context", "date", "sandbox", "change"],
        ["change"] = ["revision", "baseline", "sandbox"],
        ["sandbox"] = ["revision", "baseline", "change"],
        ["view"] = ["revision"],
        ["as-of"] = ["revision"],
    };

    private readonly ImmutableDictionary<string, string> _values;
    private readonly string _prefix;

    public Choice(Func<string, string> read, string prefix = "")
        : this(Names.ToImmutableDictionary(name => name, name => read(prefix + name)), prefix)
    {
    }

    private Choice(ImmutableDictionary<string, string> values, string prefix)
    {
        _values = values;
        _prefix = prefix;
    }

    public static Choice Latest { get; } = new(_ => "");

    /// <summary>Every parameter, with null for those that are not set.</summary>
    public IEnumerable<(string Name, string? Value)> Query =>
        Names.Select(name => (_prefix + name, Optional.Text(this[name])));

    public bool IsEmpty => _values.Values.All(value => value.Length == 0);

    /// <summary>It shows what was, and so cannot be edited.</summary>
    public bool IsOfThePast => Has("baseline") || Has("as-of");

    public bool AsksForUnit => Has("unit") || Has("date");

    /// <summary>It takes the newest revisions, released or not.</summary>
    public bool PicksLatest => !AsksForUnit && !Has("state") && !Has("baseline") && !Has("change") && !Has("sandbox");

    public string Kind => Optional.Text(this["kind"]) ?? "serial";

    public string this[string name] => _values[name];

    /// <summary>What shows a version with its own lines, and for a draft with its notice's other drafts.</summary>
    public static Choice Showing(ObjectVersion version, string notice)
    {
        var inView = Latest.With("view", Links.OwnView(version));
        if (version.Sandbox.Length > 0)
        {
            return inView.With("sandbox", version.Sandbox);
        }

        return inView.With("change", notice)
            .With("revision", notice.Length > 0 && version.OneOffOf == 0 ? "" : version.Revision);
    }

    public bool Has(string name) => this[name].Length > 0;

    public Choice With(string name, string value)
    {
        var displaced = value.Trim().Length > 0 ? Displaced.GetValueOrDefault(name, []) : [];
        var values = _values.SetItems(displaced.Select(other => KeyValuePair.Create(other, "")));
        return new(values.SetItem(name, value.Trim()), _prefix);
    }

    public Choice Without(params string[] names) => names.Aggregate(this, (choice, name) => choice.With(name, ""));

    /// <summary>The same question for what lies below a top. A unit stays a unit of that top.</summary>
    public Choice Below(string top) =>
        Without("revision").With("context", AsksForUnit && !Has("context") ? top : this["context"]);

    public string LinkToStructure(string number) => Links.To("/structure", Query.Prepend(("number", number)));

    /// <summary>The page of a version that this question picked, which passes the question on.</summary>
    public string LinkToVersion(long id, int? iteration = null) => Links.To(
        "/object", [("id", $"{id}"), ("iteration", $"{iteration}"), .. Without("revision").Query]);

    public Structure Of(string number) => new()
    {
        Top = new() { Number = number, Revision = this["revision"], View = this["view"], Sandbox = this["sandbox"] },
        Configuration = Configuration(),
    };

    public Configuration Configuration() => new()
    {
        State = this["state"],
        View = this["view"],
        Baseline = this["baseline"],
        Sandbox = this["sandbox"],
        Change = this["change"],
        Effectivity = Unit(),
        Date = Has("unit") ? this["date"] : "",
        AsOf = Has("as-of")
            ? (AsOf() ?? throw Refusal("As of takes a time such as 2027-01-31T14:00.")).ToTimestamp()
            : null,
    };

    public DateTimeOffset? AsOf() =>
        DateTimeOffset.TryParse(
            this["as-of"], CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time
            : null;

    /// <summary>Each condition that is in use, in words.</summary>
    internal IEnumerable<(string Name, string Text)> InWords(UserClock clock)
    {
        var ofEndItem = Has("context") ? $" of {this["context"]}" : "";
        (string Name, string Text)[] all =
        [
            ("revision", $"Revision {this["revision"]}"),
            ("unit", $"{Display.Title(Kind)} {this["unit"]}{ofEndItem}"),
            ("date", $"Built on {this["date"]}{(Has("unit") ? "" : ofEndItem)}"),
            ("state", $"State {this["state"]}"),
            ("view", $"View {this["view"]}"),
            ("baseline", $"Baseline {this["baseline"]}"),
            ("sandbox", $"Sandbox {this["sandbox"]}"),
            ("change", $"Drafts of {this["change"]}"),
            ("as-of", $"As of {(AsOf() is { } time ? clock.Show(time) : this["as-of"])}"),
        ];
        return all.Where(one => Has(one.Name));
    }

    public override bool Equals(object? obj) => obj is Choice other && Query.SequenceEqual(other.Query);

    public override int GetHashCode() => string.Concat(Query).GetHashCode(StringComparison.Ordinal);

    // An address that cannot be read must not be answered as if it had asked for something else.
    private static PlmException Refusal(string message) => new(Refuse.Invalid(message).ToRpcException());

    private Common.V1.Effectivity? Unit() => (this["unit"], this["date"]) switch
    {
        ("", "") => null,
        ("", var date) => new() { Kind = EffectivityKind.Date, Ranges = date, Context = Context() },
        (var unit, _) => new() { Kind = UnitKind(), Ranges = unit, Context = Context() },
    };

    private EffectivityKind UnitKind() =>
        Words.Parse<EffectivityKind>(Kind) ?? throw Refusal($"The kind is {Words.Choices<EffectivityKind>()}.");

    private ObjectRef? Context() => Has("context") ? new() { Number = this["context"] } : null;
}
