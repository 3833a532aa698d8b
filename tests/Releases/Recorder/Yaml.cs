using System.Text.Json.Nodes;
using YamlDotNet.Serialization;

namespace Plm.Recorder;

internal static class Yaml
{
    /// <summary>Every scalar becomes a string, which is how <c>plm apply</c> reads it too.</summary>
    public static JsonNode ToJson(string yaml) => JsonNode.Parse(
        new SerializerBuilder().JsonCompatible().Build().Serialize(new Deserializer().Deserialize(yaml)))!;
}
