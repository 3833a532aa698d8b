using Plm.Lifecycle.Model;
using Plm.Lifecycle.Storage;
using Plm.Platform.Text;

namespace Plm.Lifecycle.Templates;

internal static class ShippedTemplates
{
    /// <summary>Stores the shipped templates that have never been here, each with its rules.</summary>
    public static Task SeedAsync(Session session, CatalogStore store) => store.EditAsync(session, catalog =>
    {
        var shipped = YamlFile.AllEmbedded(typeof(ShippedTemplates).Assembly).Single().Root;
        var unseen = shipped["lifecycles"].Items()
            .Select(item => new TemplateReader(item).Read(version: 1))
            .Where(template => !catalog.Templates.ContainsKey(template.Key))
            .ToList();
        foreach (var template in unseen)
        {
            var version = catalog.AddVersion(template, workingCopy: false);
            catalog.Settings.Masters[template.Name] = new(version);
        }

        var rules = shipped["lifecycle_rules"].Items().Select(LifecycleFile.ReadRule);
        catalog.Settings.Rules.AddRange(rules.Where(rule => unseen.Exists(one => one.Name == rule.Lifecycle)));
        return Task.CompletedTask;
    });
}
