using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Plm.Standalone.Local;

namespace Plm.Tests.Operations;

/// <summary>Runs a rendered chart's pods as local processes. Only addresses and mount paths are mapped.</summary>
public sealed class LocalPods(Chart chart, string folder) : IDisposable
{
    private readonly Dictionary<string, int> _ports = [];
    private readonly List<Foreign> _started = [];

    /// <summary>The local port that stands for an address such as plm-access:8081.</summary>
    public int this[string address]
    {
        get => _ports.TryGetValue(address, out var port) ? port : _ports[address] = Ports.Pick();
        set => _ports[address] = value;
    }

    public Task PublishAsync(string name) =>
        Foreign.RunAsync(null, "bash", "build/publish", name, Path.Combine(folder, $"plm-{name}"), "--no-build");

    /// <summary>A host name is mapped to a host name, so that it is resolved as a headless Service's is.</summary>
    public Dictionary<string, string> EnvironmentOf(string pod) =>
        chart.EnvironmentOf(pod).ToDictionary(one => one.Key, one => one.Key switch
    {
        "Plm__Listen" => "127.0.0.1",
        _ when one.Key.EndsWith("Port", StringComparison.Ordinal) => $"{this[$"{pod}:{one.Value}"]}",
        _ => Regex.Replace(Mounted(pod, one.Value), @"plm-\w+:\d+", address => $"localhost:{this[address.Value]}"),
    });

    public Foreign Start(string pod, params string[] command)
    {
        command = command.Length > 0
            ? command
            : [.. ContainerOf(pod)["command"].AsArray().Select(word => (string)word)];
        _started.Add(new(null, [.. command.Select(word => Mounted(pod, word))], folder, EnvironmentOf(pod)));
        return _started[^1];
    }

    public Task<(bool Passes, string Text)> ProbeAsync(string pod, string probe) =>
        GetAsync(
            pod, (string)ContainerOf(pod)[probe]["httpGet"]["port"],
            (string)ContainerOf(pod)[probe]["httpGet"]["path"]);

    public async Task<(bool Passes, string Text)> GetAsync(string pod, string portName, string path)
    {
        var port = ContainerOf(pod)["ports"].AsArray().Single(one => (string)one["name"] == portName)["containerPort"];
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        try
        {
            using var answer = await http.GetAsync($"http://127.0.0.1:{this[$"{pod}:{port}"]}{path}");
            return (answer.IsSuccessStatusCode, await answer.Content.ReadAsStringAsync());
        }
        catch (HttpRequestException)
        {
            return (false, "");
        }
    }

    public void Dispose() => _started.ForEach(process => process.Dispose());

    private JsonNode ContainerOf(string pod) => chart.Pods[pod]["containers"][0];

    private string Mounted(string pod, string path)
    {
        if (path.StartsWith("/app/", StringComparison.Ordinal))
        {
            return Path.Combine(folder, $"{ContainerOf(pod)["image"]}".Split(':')[0], path["/app/".Length..]);
        }

        if (ContainerOf(pod)["volumeMounts"].AsArray().FirstOrDefault(
            one => $"{path}/".StartsWith($"{one["mountPath"]}/", StringComparison.Ordinal)) is not { } mount)
        {
            return path;
        }

        var volume = chart.Pods[pod]["volumes"].AsArray().Single(one => (string)one["name"] == (string)mount["name"]);
        var local = Directory.CreateDirectory(
            Path.Combine(folder, $"{volume["persistentVolumeClaim"]?["claimName"] ?? $"{pod}-{volume["name"]}"}"))
                .FullName;
        foreach (var (key, text) in volume["secret"] is { } secret ? chart.Secret((string)secret["secretName"]) : [])
        {
            if (volume["secret"]["items"]?.AsArray().Any(item => (string)item["key"] == key) != false
                && !File.Exists(Path.Combine(local, key)))
            {
                File.WriteAllText(Path.Combine(local, key), text);
            }
        }

        return local + path[$"{mount["mountPath"]}".Length..];
    }
}
