namespace Plm.Effectivity.Model;

/// <summary>What no two rules may share.</summary>
internal readonly record struct FormatScope(EffectivityKind Kind, long ContextId, string ContainerKey);

/// <summary>
/// Says which format holds for a kind: in a context, in a container, or with neither, everywhere. It is stored as JSON,
/// so its names are a format, and so are 0 for no context and an empty text for no container.
/// </summary>
internal sealed record FormatRule(
    EffectivityKind Kind,
    long ContextId,
    string Container,
    string Format,
    string Prefix,
    int Digits,
    string Suffix,
    string Address,
    bool Arithmetic)
{
    /// <summary>The context's own rule comes before its container's, and that before the general one.</summary>
    public static FormatRule? Nearest(IEnumerable<FormatRule> rules, EffectivityStamp scope, string container) => rules
        .Where(rule => rule.Kind == scope.Kind)
        .Where(rule => !rule.HasContext() || rule.ContextId == scope.ContextId)
        .Where(rule => !rule.HasContainer() || NameKey.Same(rule.Container, container))
        .MaxBy(rule => (rule.HasContext(), rule.HasContainer()));

    /// <summary>Containers are stored by key, and shown by name. What is mapped to null is dropped.</summary>
    public static List<FormatRule> MapContainers(IEnumerable<FormatRule> rules, Func<string, string?> map) =>
    [
        .. from rule in rules
           let mapped = map(rule.Container)
           where mapped is not null
           select rule with { Container = mapped },
    ];

    public bool HasContext() => ContextId != 0;

    public bool HasContainer() => Container.Length > 0;

    public FormatScope Scope() => new(Kind, ContextId, NameKey.Of(Container));
}
