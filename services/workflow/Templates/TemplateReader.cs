using System.Text.RegularExpressions;
using Plm.Platform.Text;
using Plm.Workflow.Expressions;

namespace Plm.Workflow.Templates;

/// <summary>Reads a template, and records each fault on its line.</summary>
internal sealed partial class TemplateReader(YamlValue root)
{
    private const int MostNodes = 2000;

    private static readonly string[] Keys =
    [
        "name", "description", "started_by", "dedicated_queues", "roles", "variables",
    ];

    private readonly OrderedDictionary<string, Node> _nodes = [];
    private readonly List<Link> _links = [];

    /// <summary>Where each node stands in the file, for the checks that follow.</summary>
    public Dictionary<string, YamlValue> NodeSources { get; } = [];

    public List<YamlValue> LinkSources { get; } = [];

    public ExpressionReader Expressions { get; private set; } = new([]);

    /// <summary>For text that passed the checks when it was applied.</summary>
    public static Template Parse(string yaml) => new TemplateReader(new YamlFile("template", yaml).Root).Read();

    public Template Read()
    {
        var variables = root["variables"].Pairs().Select(ReadVariable).DistinctBy(one => one.Name)
            .ToDictionary(one => one.Name);
        var roles = root["roles"].Pairs().DistinctBy(role => role.Key.Text())
            .ToDictionary(role => role.Key.Key(), role => role.Value.Texts());
        Expressions = new(variables);
        var reader = new NodeReader(Expressions, variables, [Template.Creator, .. roles.Keys]);
        root.WithKeys([.. Keys, .. NodeReader.KeysOf(NodeKind.Block)]);
        ReadBlock(reader, root, reader.Read(root, Node.Root, NodeKind.Block, hostAborts: false));
        return new(root["name"].Key(), _nodes, _links)
        {
            Description = root["description"].Text(),
            Roles = roles,
            Variables = variables,
            StartedBy = root["started_by"].Texts(),
            HasOwnQueues = root["dedicated_queues"].Flag(),
            ReadsObject = Expressions.Uses(Scope.Object),
        };
    }

    private static Variable ReadVariable((YamlValue Key, YamlValue Value) pair)
    {
        var name = pair.Key.Text();
        var given = pair.Value;
        if (!VariableName().IsMatch(name) || Scope.BuiltIn.Contains(name))
        {
            pair.Key.Fault(
                $"a variable's name is of small letters, digits and _, and none of "
                    + $"{string.Join(", ", Scope.BuiltIn)}.");
        }

        var type = given.IsScalar ? given : given.WithKeys("type", "default")["type"];
        var variable = new Variable(name, type.Choice<VariableType>());
        if (!given.IsScalar && given["default"] is { IsAbsent: false } start)
        {
            start.Attempt(() => variable = variable with { Default = variable.Normalize(start.Text()) });
        }

        return variable;
    }

    private void ReadBlock(NodeReader reader, YamlValue source, Node block)
    {
        var prefix = block.Name == Node.Root ? "" : $"{block.Name}/";
        var inside = new List<Node>();
        Add(block, source);
        foreach (var item in source["nodes"].Items())
        {
            var name = prefix + item["name"].Key();
            var kind = item["kind"].Choice<NodeKind>(required: true);
            if (_nodes.Count > MostNodes)
            {
                item.Fault($"a template has {MostNodes} nodes at most.");
                continue;
            }

            if (_nodes.ContainsKey(name))
            {
                item.Fault("another node has this name.");
                continue;
            }

            item.WithKeys(["name", "kind", .. NodeReader.KeysOf(kind)]);
            var node = reader.Read(item, name, kind, block.AbortsOnError);
            inside.Add(node);
            Add(node, item);
            if (kind == NodeKind.Block)
            {
                ReadBlock(reader, item, node);
            }
        }

        var results = inside.Where(node => node.Kind == NodeKind.End).Select(node => node.Target).ToList();
        if (inside.Count(node => node.Kind == NodeKind.Start) != 1 || results.Count == 0)
        {
            source["nodes"].Fault("there must be exactly one start, and at least one end.");
        }

        _nodes[block.Name] = block with { Events = [.. results.Append(block.Default).Except([""])] };
        foreach (var item in source["links"].Items())
        {
            ReadLink(item, prefix, inside);
        }
    }

    private void Add(Node node, YamlValue source)
    {
        _nodes[node.Name] = node;
        NodeSources[node.Name] = source;
    }

    private void ReadLink(YamlValue item, string prefix, List<Node> inside)
    {
        item.WithKeys("from", "on", "to", "loop");
        var unknown = new[] { item["from"], item["to"] }.Where(
            end => !inside.Exists(node => node.Name == prefix + end.Text())).ToList();
        unknown.ForEach(end => end.Fault($"there is no node {Refuse.Quote(end.Text())} here."));
        if (unknown.Count == 0)
        {
            _links.Add(
                new(
                    _links.Count, prefix + item["from"].Text(), item["on"].Texts(), prefix + item["to"].Text(),
                    item["loop"].Flag()));
            LinkSources.Add(item);
        }
    }

    [GeneratedRegex(@"^[a-z][a-z0-9_]{0,49}\z")]
    private static partial Regex VariableName();
}
