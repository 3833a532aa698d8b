using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Platform.Text;
using Plm.Workflow.Expressions;
using Plm.Workflow.Storage;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Configuration;

/// <summary>Checks and stores the sections of a configuration file that are about workflows.</summary>
internal sealed class WorkflowFile(Session session, YamlFile file)
{
    public const string Lock = "configuration";

    private const int LargestTemplate = 1024 * 1024;

    private readonly List<Alteration> _changes = [];
    private readonly List<(YamlValue Item, Func<Node, bool> IsUsedBy)> _removed = [];

    public ApplyPartResponse Answer { get; } = new();

    public async Task ApplyAsync(IReadOnlyCollection<string> types)
    {
        await session.LockAsync(Lock);
        await ApplyActionsAsync();
        await ApplyEventsAsync();
        await ApplyTemplatesAsync(types);
        file.ThrowIfFaulty();
        await RequireRemovedUnusedAsync();
        file.ThrowIfFaulty();
        await session.LogAsync(_changes);
        Answer.Changes.Add(_changes.Select(change => $"{change}"));
    }

    private async Task ApplyActionsAsync()
    {
        var before = await ActionStore.AllAsync(session);
        foreach (var (name, item) in file.Root["actions"].ByName("address", "deadline", "events", "remove"))
        {
            if (item["remove"].Flag())
            {
                await ActionStore.DeleteAsync(session, name);
                Note("action", name, before.GetValueOrDefault(name)?.Describe(), after: null);
                _removed.Add((item, node => node.Kind == NodeKind.Action && node.Target == name));
                continue;
            }

            var deadline = item.Has("deadline")
                ? item["deadline"].Try(() => Moment.Duration(item["deadline"].Text()))
                : ActionHook.DefaultDeadline;
            if (deadline > TimeSpan.FromHours(1))
            {
                item["deadline"]
                    .Fault("an action's deadline is an hour at most. For longer work, wait for a custom event.");
            }

            item["address"].Attempt(() => HookChannels.Validate(item["address"].Text()));
            var action = new ActionHook(
                name, item["address"].Text(), deadline, [.. item["events"].Items().Select(one => one.Key())]);
            await ActionStore.SaveAsync(session, action);
            Note("action", name, before.GetValueOrDefault(name)?.Describe(), action.Describe());
        }
    }

    private async Task ApplyEventsAsync()
    {
        var before = await CustomEventStore.AllAsync(session);
        foreach (var (name, item) in file.Root["custom_events"].ByName("raised_by", "remove"))
        {
            if (item["remove"].Flag())
            {
                await CustomEventStore.DeleteAsync(session, name);
                Note("custom-event", name, before.Find(one => one.Name == name)?.Describe(), after: null);
                _removed.Add((item, node => node.Subscription?.Event == CustomEvent.KeyOf(name)));
                continue;
            }

            var declared = new CustomEvent(name, [.. item["raised_by"].Texts()]);
            await CustomEventStore.SaveAsync(session, declared);
            Answer.NotePrincipals(item["raised_by"]);
            Note("custom-event", name, before.Find(one => one.Name == name)?.Describe(), declared.Describe());
        }
    }

    private async Task ApplyTemplatesAsync(IReadOnlyCollection<string> types)
    {
        var stored = (await TemplateStore.LatestAsync(session)).ToDictionary(one => one.Name);
        var given = new List<(YamlValue Item, TemplateReader Reader, Template Template, bool IsSound)>();
        foreach (var (_, item) in file.Root["workflows"].ByName())
        {
            var faultsBefore = file.FaultCount;
            var reader = new TemplateReader(item);
            var template = reader.Read();
            given.Add((item, reader, template, IsSound: file.FaultCount == faultsBefore));
        }

        var all = given.Select(one => one.Template)
            .UnionBy(stored.Values.Select(one => TemplateReader.Parse(one.Yaml)), one => one.Name);
        var vocabulary = new Vocabulary(
            await ActionStore.AllAsync(session), (await CustomEventStore.AllAsync(session)).Column(one => one.Name),
            all.ToDictionary(one => one.Name), types);
        foreach (var (item, reader, template, _) in given.Where(one => one.IsSound))
        {
            var yaml = item.ToYaml();
            var earlier = stored.GetValueOrDefault(template.Name);
            if (yaml.Length > LargestTemplate)
            {
                item.Fault("a template has 1 MB at most.");
            }
            else if (yaml != earlier?.Yaml)
            {
                vocabulary.Check(template, reader);
                Answer.NotePrincipals([item["started_by"], .. item["roles"].Pairs().Select(role => role.Value)]);
                await TemplateStore.AddAsync(session, template.Name, yaml);
                var version = (await TemplateStore.FindAsync(session, template.Name)).Version;
                Note(
                    "workflow", template.Name, earlier is null ? null : $"version {earlier.Version}",
                    $"version {version}");
            }
        }
    }

    /// <summary>A running process keeps its version of a template, and may still come to what that names.</summary>
    private async Task RequireRemovedUnusedAsync()
    {
        if (_removed.Count == 0)
        {
            return;
        }

        var stored = await TemplateStore.LatestAsync(session);
        var latestCount = stored.Count;
        foreach (var (name, version) in await ProcessStore.RunningTemplatesAsync(session))
        {
            stored.Add(await TemplateStore.FindAsync(session, name, version));
        }

        var templates = stored.ConvertAll(one => TemplateReader.Parse(one.Yaml));
        foreach (var (item, isUsedBy) in _removed)
        {
            if (templates.FindIndex(template => template.Nodes.Values.Any(isUsedBy)) is >= 0 and var index)
            {
                var user = index < latestCount ? "the workflow" : "a running process of";
                item.Fault($"{user} {templates[index].Name} uses {item["name"].Text()}, so it must stay.");
            }
        }
    }

    private void Note(string type, string name, string? before, string? after)
    {
        if (before != after)
        {
            _changes.Add(new(type, name, before, after));
        }
    }
}
