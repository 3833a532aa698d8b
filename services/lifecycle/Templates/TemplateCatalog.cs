using Plm.Platform.Text;

namespace Plm.Lifecycle.Templates;

/// <summary>Every version of every template. Stamps name a version, so one that has shipped is never edited.</summary>
internal sealed class TemplateCatalog(IReadOnlyCollection<Template> templates)
{
    private readonly Dictionary<string, Template> _byKey = templates.ToDictionary(template => template.Key);

    public IEnumerable<string> States =>
        templates.SelectMany(template => template.States)
            .Select(state => state.Key).Distinct().Order(StringComparer.Ordinal);

    public Template this[string key] => _byKey[key];

    public static TemplateCatalog Shipped() =>
        new(YamlFile.AllEmbedded(typeof(Template).Assembly).Column(Template.Read));

    /// <summary>The latest template for a type, or else for its nearest supertype that has one.</summary>
    public Template For(IReadOnlyList<string> typePath) => typePath.Reverse()
        .Select(type => templates.Where(template => template.Types.Contains(type)).MaxBy(template => template.Version))
        .FirstOrDefault(template => template is not null)
        ?? throw Refuse.NotFound("life cycle for the type", typePath[^1]);

    /// <summary>
    /// The state that a transition leads to. A target is given only for the kind that offers a choice.
    /// </summary>
    public Move Plan(ObjectVersion version, string kind, string? target = null, bool unbound = false)
    {
        var template = this[version.Lifecycle.TemplateKey];
        var offered = unbound
            ? template.States.ConvertAll(state => state.Key)
            : template.Find(version.State)!.Targets(kind);
        if (offered.FirstOrDefault(state => target is null || state == target) is { } chosen)
        {
            return new Move(version, template, template.Find(chosen)!);
        }

        var (because, remedy) = (target, offered.Count) switch
        {
            (null, _) or (_, 0) => ($"it is {version.State}", ""),
            _ => ($"{Refuse.Quote(target)} is not open to it", $"Choose from {string.Join(", ", offered)}."),
        };
        throw Refuse.Cannot(
            ErrorReason.WrongState, target is null ? kind : "set the state of", version, because, remedy);
    }
}

internal sealed record Move(ObjectVersion Version, Template Template, StateDefinition To);
