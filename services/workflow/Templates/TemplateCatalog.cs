using Plm.Platform.Text;

namespace Plm.Workflow.Templates;

/// <summary>
/// Every version of every template. Processes name a version, so one that has shipped is never edited.
/// </summary>
internal sealed class TemplateCatalog(IReadOnlyCollection<Template> templates)
{
    public static TemplateCatalog Shipped() =>
        new(YamlFile.AllEmbedded(typeof(Template).Assembly).Column(Template.Read));

    /// <summary>That version, or the latest when none is given.</summary>
    public Template Get(string name, int? version = null) =>
        templates.Where(one => one.Name == name && (version ?? one.Version) == one.Version).MaxBy(one => one.Version)
        ?? throw Refuse.NotFound("workflow template", name);
}
