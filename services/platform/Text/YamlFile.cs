using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using YamlDotNet.Serialization;
using YamlDotNet.Serialization.NamingConventions;

namespace Plm.Platform.Text;

/// <summary>A YAML file whose faults, of syntax or of meaning, are gathered with their lines.</summary>
public sealed class YamlFile
{
    private const int MaxDepth = 32;

    // Aliases let a small file stand for a vast one.
    private const long MaxValues = 5_000_000;

    private readonly string _name;
    private readonly List<(long Line, string Message)> _faults = [];
    private readonly Dictionary<AnchorName, (YamlValue Value, long Size)> _anchors = [];
    private long _values;

    public YamlFile(string name, string text)
    {
        _name = name;
        Root = new YamlValue(this, 1, null);
        var parser = new Parser(new StringReader(text));
        try
        {
            parser.Consume<StreamStart>();
            while (parser.TryConsume<DocumentStart>(out _))
            {
                var document = Read(parser, depth: 0);
                parser.Consume<DocumentEnd>();
                if (!Root.IsAbsent && !document.IsAbsent)
                {
                    document.Fault("a second document starts here. Join the two, or use two files.");
                }

                Root = Root.IsAbsent ? document : Root;
            }
        }
        catch (YamlException failure)
        {
            // A stray tab is reported with the start of the whole block.
            var place = failure.Message.Contains(" tab ", StringComparison.Ordinal) ? failure.End : failure.Start;
            Fault(place.Line, $"this is not valid YAML. {failure.Message}");
        }
        catch (InvalidOperationException)
        {
            // The scanner gives up in this way on some unclosed brackets.
            Fault(parser.Current?.End.Line ?? 1, "this is not valid YAML. A bracket is not closed.");
        }

        ThrowIfFaulty();
    }

    public YamlValue Root { get; }

    public int FaultCount => _faults.Count;

    /// <summary>The names in a section that another service owns, and checks.</summary>
    public IEnumerable<string> NamesIn(string section) =>
        Root[section].Items().Select(item => (item.IsScalar ? item : item["name"]).Text().ToLowerInvariant());

    public static YamlFile Embedded(System.Reflection.Assembly assembly, string resource)
    {
        using var reader = new StreamReader(assembly.GetManifestResourceStream(resource)!);
        return new YamlFile(resource, reader.ReadToEnd());
    }

    public static IEnumerable<YamlFile> AllEmbedded(System.Reflection.Assembly assembly) => assembly
        .GetManifestResourceNames()
        .Where(resource => resource.EndsWith(".yaml", StringComparison.Ordinal))
        .Select(resource => Embedded(assembly, resource));

    /// <summary>Writes an object's properties in snake case, leaving out those with default values.</summary>
    public static string Write(object content) => new SerializerBuilder()
        .WithNamingConvention(UnderscoredNamingConvention.Instance)
        .ConfigureDefaultValuesHandling(DefaultValuesHandling.OmitDefaults)
        .WithQuotingNecessaryStrings()
        .WithIndentedSequences()
        .DisableAliases()
        .Build()
        .Serialize(content);

    /// <summary>Takes in the faults that another reader found in the same text.</summary>
    public void Adopt(IEnumerable<string> problems)
    {
        foreach (var problem in problems)
        {
            if (problem.Split(": ", 2) is [var place, var message] && long.TryParse(place.Split(' ')[^1], out var line))
            {
                Fault(line, message);
            }
            else
            {
                Fault(1, problem);
            }
        }
    }

    public void ThrowIfFaulty()
    {
        if (_faults.Count > 0)
        {
            var faults = _faults.Distinct().OrderBy(fault => fault.Line);
            throw Refuse.File(_name, [.. faults.Select(fault => $"line {fault.Line}: {fault.Message}")]);
        }
    }

    internal void Fault(long line, string message) => _faults.Add((line, message));

    private YamlValue Read(Parser parser, int depth)
    {
        var before = _values++;
        var start = parser.Current!.Start;
        if (depth > MaxDepth || _values > MaxValues)
        {
            throw new YamlException(start, start, "It nests too deeply, or its aliases stand for too much.");
        }

        if (parser.TryConsume<AnchorAlias>(out var alias))
        {
            if (!_anchors.TryGetValue(alias.Value, out var anchored))
            {
                throw new YamlException(start, start, $"No anchor is called {alias.Value}.");
            }

            _values += anchored.Size;
            return anchored.Value;
        }

        var node = parser.Consume<NodeEvent>();
        var value = new YamlValue(this, start.Line, node switch
        {
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" } => null,
            Scalar scalar => scalar.Value,
            SequenceStart => ReadUntil<SequenceEnd>(parser, depth),
            _ => Pair(ReadUntil<MappingEnd>(parser, depth)),
        });
        if (!node.Anchor.IsEmpty)
        {
            _anchors[node.Anchor] = (value, _values - before);
        }

        return value;
    }

    private List<YamlValue> ReadUntil<TEnd>(Parser parser, int depth)
        where TEnd : ParsingEvent
    {
        var items = new List<YamlValue>();
        while (!parser.TryConsume<TEnd>(out _))
        {
            items.Add(Read(parser, depth + 1));
        }

        return items;
    }

    private static List<(YamlValue Key, YamlValue Value)> Pair(List<YamlValue> items)
    {
        var pairs = items.Chunk(2).Select(pair => (Key: pair[0], Value: pair[1])).ToList();
        foreach (var (key, _) in pairs.GroupBy(pair => pair.Key.Text()).SelectMany(same => same.Skip(1)))
        {
            key.Fault($"the key {Refuse.Quote(key.Text())} is given twice.");
        }

        return pairs;
    }
}
