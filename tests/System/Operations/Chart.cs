using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Plm.Tests.Operations;

/// <summary>The chart as Helm renders it, once the manifests have passed the Kubernetes schemas.</summary>
public sealed class Chart(List<JsonNode> manifests)
{
    public static async Task<Chart> RenderAsync(params string[] options) =>
        await CheckAsync(await Foreign.RunAsync(null, ["helm", "template", "plm", "charts/plm", .. options]));

    public static async Task<Chart> CheckAsync(string yaml)
    {
        using var scratch = new Workspace();
        return new(
            [
                .. JsonNode.Parse(
                    await Foreign.RunAsync(null, "node", "build/check-manifests.mjs", scratch.Write("all.yaml", yaml)))
                        .AsArray(),
            ]);
    }

    /// <summary>The spec of each pod, by the name of what runs it.</summary>
    public Dictionary<string, JsonNode> Pods =>
        manifests.Where(one => (string)one["kind"] is "Pod" or "Deployment" or "StatefulSet")
            .ToDictionary(NameOf, one => (one["spec"]["template"] ?? one)["spec"]);

    public static string NameOf(JsonNode manifest) => (string)manifest["metadata"]["name"];

    public List<JsonNode> OfKind(string kind) => manifests.FindAll(one => (string)one["kind"] == kind);

    public Dictionary<string, string> Secret(string name) =>
        OfKind("Secret").Single(one => NameOf(one) == name)["data"].AsObject().ToDictionary(
            entry => entry.Key, entry => Encoding.UTF8.GetString(Convert.FromBase64String((string)entry.Value)));

    /// <summary>A pod's variables as the kubelet works them out.</summary>
    public Dictionary<string, string> EnvironmentOf(string pod)
    {
        var all = new Dictionary<string, string>();
        foreach (var one in Pods[pod]["containers"][0]["env"].AsArray())
        {
            all[(string)one["name"]] = one["valueFrom"]?["secretKeyRef"] is { } from
                ? Secret((string)from["name"])[(string)from["key"]]
                : Regex.Replace((string)one["value"], @"\$\((\w+)\)", name => all[name.Groups[1].Value]);
        }

        return all;
    }
}
