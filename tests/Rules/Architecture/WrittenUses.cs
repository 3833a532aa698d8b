using System.Text.RegularExpressions;
using Mono.Cecil;

namespace Plm.Tests.Architecture;

/// <summary>
/// The uses of a project's own types that only its source shows. The compiler copies the value of a constant, an enum's
/// member or a nameof to where it is used, and leaves no reference behind.
/// </summary>
internal sealed partial class WrittenUses(IReadOnlyList<TypeDefinition> types)
{
    private readonly ILookup<string, TypeDefinition> _typesByName = types.ToLookup(type => type.Name.Split('`')[0]);
    private readonly HashSet<string> _namespaces = [.. types.Select(type => type.Namespace)];

    /// <summary>Each use with all that it may mean, which is several types only where they share a name.</summary>
    public IEnumerable<Use[]> Of(SourceFile file)
    {
        var code = CommentOrPlainString().Replace(file.Text, "");

        // The build refuses a using that is not needed, so each is a use.
        foreach (var imported in Using().Matches(code).Select(match => match.Groups["name"].Value))
        {
            if (_namespaces.Contains(imported))
            {
                yield return [new Use(file.Namespace, file.Path, imported, imported)];
            }
        }

        foreach (var name in DottedName().Matches(code).DistinctBy(match => match.Value))
        {
            var words = name.Groups["word"].Captures.Select(word => word.Value).ToArray();
            var meanings = TypesNamedBy(words, isTypeExpected: name.Groups["operator"].Success)
                .ConvertAll(type => new Use(file.Namespace, file.Path, type.Namespace, type.FullName));
            if (meanings.Count > 0)
            {
                yield return [.. meanings];
            }
        }
    }

    /// <summary>
    /// A word alone may as well be a property. So it counts as a type only after its namespace, before one of its
    /// constants, or inside nameof or typeof.
    /// </summary>
    private List<TypeDefinition> TypesNamedBy(string[] words, bool isTypeExpected)
    {
        var named = _typesByName[words[0]].Where(type => isTypeExpected || HasConstant(type, words[1..])).ToList();
        for (var index = 1; index < words.Length; index++)
        {
            var qualifier = $".{string.Join('.', words[..index])}";
            named.AddRange(
                _typesByName[words[index]].Where(
                    type => $".{type.Namespace}".EndsWith(qualifier, StringComparison.Ordinal)));
        }

        return named;
    }

    private static bool HasConstant(TypeDefinition type, string[] path) => path is [var member, .. var rest]
        && (type.Fields.Any(field => field.IsLiteral && field.Name == member)
            || type.NestedTypes.Any(nested => nested.Name == member && HasConstant(nested, rest)));

    /// <summary>Strings with holes stay, since a hole is code.</summary>
    [GeneratedRegex("""(?m)^\s*//.*$|(?<=\s)// [^"\n]*$|"[^"{}\n]*"(?=[,;)\]])""")]
    private static partial Regex CommentOrPlainString();

    [GeneratedRegex(@"(?m)^(global )?using (\w+ = )?(global::)?(?<name>[\w.]+);")]
    private static partial Regex Using();

    [GeneratedRegex(@"(?<operator>(nameof|typeof)\(\s*)?(?<!\w|[^.]\.)(?<word>[A-Z]\w*)(\s*\.(?<word>\w+))*")]
    private static partial Regex DottedName();
}
