using Plm.Lifecycle.Model;
using Plm.Platform.Text;

namespace Plm.Lifecycle.Templates;

/// <summary>What other services have, or will have once the file is applied.</summary>
internal sealed record Vocabulary(
    List<string> Types, List<string> Series, List<string> Workflows, List<string> Containers);

/// <summary>Makes the catalog agree with a configuration file. What the file leaves out stays.</summary>
internal sealed class LifecycleFile(YamlFile file, Catalog catalog, Vocabulary known, ApplyPartResponse answer)
{
    private Settings Settings => catalog.Settings;

    /// <summary>The team templates that it has removed, which no object may still have.</summary>
    public List<(string Name, YamlValue Item)> RemovedTeams { get; } = [];

    public static LifecycleRule ReadRule(YamlValue item) =>
        new(
            item["type"].Text(), item["container"].Text().TrimStart('/'), item["lifecycle"].Text(),
            item["team"].Text());

    /// <summary>Returns the templates whose working copies it changes.</summary>
    public List<string> Apply(string user)
    {
        foreach (var (name, item) in file.Root["teams"].ByName("roles", "remove"))
        {
            if (!item["remove"].Flag())
            {
                Settings.Teams[name] = ReadTeam(item["roles"]);
            }
            else if (Settings.Teams.Remove(name))
            {
                RemovedTeams.Add((name, item));
            }
        }

        foreach (var item in file.Root["container_teams"].Items())
        {
            var container = Container(item.WithKeys("container", "roles", "remove").Required("container"));
            Settings.ContainerTeams.Remove(container);
            if (!item["remove"].Flag())
            {
                Settings.ContainerTeams[container] = ReadTeam(item["roles"]);
            }
        }

        var editedWorkingCopies = new List<string>();
        foreach (var (name, item) in file.Root["lifecycles"].ByName())
        {
            var editsWorkingCopy = ApplyTemplate(item, user);
            if (editsWorkingCopy)
            {
                editedWorkingCopies.Add(name);
            }
        }

        foreach (var item in file.Root["lifecycle_rules"].Items())
        {
            ApplyRule(item);
        }

        foreach (var (name, item) in RemovedTeams)
        {
            if (Settings.Rules.Find(one => one.Team == name) is { } rule)
            {
                item.Fault($"the rule for {rule.Scope} picks {name}, so the team must stay.");
            }
        }

        return editedWorkingCopies;
    }

    private SortedDictionary<string, string[]> ReadTeam(YamlValue roles)
    {
        answer.NotePrincipals(roles.Pairs().Select(role => role.Value));
        return new(roles.Pairs().ToDictionary(role => role.Key.Key(), role => role.Value.Texts().ToArray()));
    }

    /// <summary>A rule or a team can outlive its container, and must still be removable.</summary>
    private string Container(YamlValue name) =>
        known.Containers.Concat(Settings.ContainerTeams.Keys).Concat(Settings.Rules.Select(rule => rule.Container))
            .FirstOrDefault(one => one.Length > 0 && NameKey.Same(one, name.Text().TrimStart('/')))
        ?? name.Known("container", known.Containers);

    /// <summary>Returns whether it made a new working copy.</summary>
    private bool ApplyTemplate(YamlValue item, string user)
    {
        var reader = new TemplateReader(item);
        var template = reader.Read(version: 0);
        var master = Settings.Masters.GetValueOrDefault(template.Name);
        var isHeld = master?.CheckedOutBy == user;
        if (master is not null && catalog.AsSeenBy(template.Name, user).Yaml == template.Yaml)
        {
            return false;
        }

        if (master is { CheckedOutBy.Length: > 0 } && !isHeld)
        {
            item.Fault($"{master.CheckedOutBy} has the life cycle {template.Name} checked out.");
        }

        reader.Workflows.ForEach(name => name.Known("workflow", known.Workflows));
        reader.Series.ForEach(name => name.Known("series", known.Series));
        answer.NotePrincipals(reader.Members);
        var version = catalog.AddVersion(template, workingCopy: isHeld);
        master ??= new(version);
        Settings.Masters[template.Name] = isHeld
            ? master with { WorkingVersion = version }
            : master with { Version = version };
        return isHeld;
    }

    private void ApplyRule(YamlValue item)
    {
        item.WithKeys("type", "container", "lifecycle", "team", "remove").Required("type").Known("type", known.Types);
        var rule = ReadRule(item) with { Container = item.Has("container") ? Container(item["container"]) : "" };
        Settings.Rules.RemoveAll(other => other.Scope == rule.Scope);
        if (item["remove"].Flag())
        {
            return;
        }

        item.Required("lifecycle").Known("life cycle", Settings.Masters.Keys);
        foreach (var team in item["team"].Items())
        {
            team.Known("team", Settings.Teams.Keys);
        }

        Settings.Rules.Add(rule);
    }
}
