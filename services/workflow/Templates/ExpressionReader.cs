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

    public Moment? Time(YamlValue source) => source.IsAbsent ? null : source.Try(() => ReadMoment(source));

    public void CheckTypes(Template template)
    {
        var samples = template.Values(variable => variable.Default, _ => ([], 1));
        Scope.AddSurroundings(samples, new ObjectVersion(), heard: null, message: "", DateTimeOffset.UnixEpoch);
        foreach (var (source, expression, result) in _read)
        {
            var value = source.Try(() => expression.Try(samples));
            if (value is not null && result is not null && !result.Takes(value))
            {
                source.Fault(
                    $"{Refuse.Quote(expression.Text)} must give a value of the type {Words.Name(result.Type)}.");
            }

            foreach (var (map, key) in expression.Members)
            {
                if (samples[map] is Dictionary<string, object?> members && !members.ContainsKey(key))
                {
                    source.Fault($"{map} has no member {Refuse.Quote(key)}.");
                }
            }
        }
    }

    private Moment ReadMoment(YamlValue source) => Moment.IsDuration(source.Text())
        ? new Moment(Moment.Duration(source.Text()), null)
        : new Moment(default, Compile(source, source.Text(), VariableType.Time));

    private Expression Compile(YamlValue source, string text, VariableType? type)
    {
        var expression = new Expression(text, _names);
        _read.Add((source, expression, type is null ? null : new Variable("", type.Value)));
        return expression;
    }
}
