using Plm.Platform.Text;
using Plm.Workflow.Expressions;

namespace Plm.Workflow.Templates;

/// <summary>
/// Compiles a template's expressions, and later tries each on sample values to see that its types fit.
/// </summary>
internal sealed class ExpressionReader(Dictionary<string, Variable> variables)
{
    private readonly string[] _names = [.. Scope.BuiltIn, .. variables.Keys];
    private readonly List<(YamlValue Source, Expression Expression, Variable? Result)> _read = [];

    public bool Uses(string name) => _read.Exists(one => one.Expression.Names.Contains(name));

    public Expression? Read(YamlValue source, VariableType? type) =>
        source.Try(() => Compile(source, source.Text(), type));

    public Expression? Condition(YamlValue source) => source.IsAbsent ? null : Read(source, VariableType.Boolean);

    public Phrase? Phrase(YamlValue source) =>
        source.Try(() => new Phrase(Names.Prose("the text", source.Text()), text => Compile(source, text, null)));

    public Moment? Time(YamlValue source) => source.IsAbsent
        ? null
        : source.Try(() => Moment.IsDuration(source.Text())
            ? new Moment(Moment.Duration(source.Text()), null)
            : new Moment(default, Compile(source, source.Text(), VariableType.Time)));

    public void CheckTypes(Template template)
    {
        var samples = template.Values(variable => variable.Default, _ => ([], 1));
        (samples[Scope.Object], samples["event"]) = (Scope.Of(new ObjectVersion()), Scope.Of(heard: null));
        samples["message"] = "";
        samples["vote"] = "";
        samples["comment"] = "";
        samples["now"] = DateTimeOffset.UnixEpoch;
        foreach (var (source, expression, result) in _read)
        {
            if (source.Try(() => expression.Try(samples)) is { } value && result?.Takes(value) == false)
            {
                source.Fault(
                    $"{Refuse.Quote(expression.Text)} must give a value of the type "
                        + $"{Words.Name(result.Type)}.");
            }

            foreach (var (map, key) in expression.Members.Where(
                read => samples[read.Map] is Dictionary<string, object?> map && !map.ContainsKey(read.Key)))
            {
                source.Fault($"{map} has no member {Refuse.Quote(key)}.");
            }
        }
    }

    private Expression Compile(YamlValue source, string text, VariableType? type)
    {
        _read.Add((source, new Expression(text, _names), type is null ? null : new Variable("", type.Value)));
        return _read[^1].Expression;
    }
}
