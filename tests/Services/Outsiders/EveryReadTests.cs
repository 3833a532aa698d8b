using System.Globalization;
using System.Text.RegularExpressions;
using Grpc.Core;
using Grpc.Net.Client;
using Plm.Recorder;

namespace Plm.Tests.Outsiders;

/// <summary>
/// Asks every read in the descriptors about planted secrets, as a supplier and as a viewer. No reply may hold a secret,
/// and a request that names one must get the same reply as a request that names what does not exist.
/// </summary>
public sealed partial class EveryReadTests
{
    private const long FarFromAnyId = 7_000_000_000;

    private static readonly string Here = Path.Combine(Repository, "tests/Services/Outsiders");

    private readonly ReadList _reads = new(Path.Combine(Here, "reads.txt"));
    private readonly SortedSet<string> _faults = new(StringComparer.Ordinal);
    private readonly HashSet<string> _seenByAdmin = [];
    private Dictionary<string, string> _variables;

    [Fact]
    public async Task No_read_tells_an_outsider_a_secret_or_that_one_exists()
    {
        using var workspace = new Workspace();
        await using var server = await Server.HostEmptyAsync(workspace);
        var script = new Script(workspace.Folder.Root);
        await using var hooks = await TestHooks.StartAsync();
        script.Variables["delegates"] = workspace.Write(
            "delegates.yaml", $"impact_delegates: [{{ name: erp, address: '{hooks.Address}', impacted: document }}]");
        await script.RunAsync(Path.Combine(Here, "planted.steps"));
        _variables = script.Variables;
        using var channel = GrpcChannel.ForAddress(server.Addresses.GrpcUrl);
        var admin = new Asker(server, channel.CreateCallInvoker(), server.AdminToken);
        Outsider[] outsiders =
        [
            new("supplier", new(server, channel.CreateCallInvoker(), _variables["supplier"]), Marks.All),
            new("viewer", new(server, channel.CreateCallInvoker(), _variables["viewer"]), new("hush")),
        ];

        // A read for anyone at all is answered before it is known who asks.
        foreach (var rpc in ApiCatalog.Rpcs.Values.Where(rpc => rpc.IsRead && rpc.Audience != Audience.Anonymous))
        {
            await (rpc.Audience == Audience.Unspecified
                ? WalkAsync(rpc, admin, outsiders)
                : RequireRefusalAsync(rpc, outsiders));
        }

        var unseen = PlantedSecrets().Where(secret => !_seenByAdmin.Contains(secret));
        _faults.UnionWith(unseen.Select(secret => $"No request shows {secret} even to the administrator."));
        Assert.True(_faults.Count == 0, string.Join('\n', _faults.Prepend("")));
    }

    private static IEnumerable<string> PlantedSecrets() =>
        from name in (string[])["planted.steps", "planted.yaml", "hush-file.txt"]
        from line in File.ReadLines(Path.Combine(Here, name))
        where !line.StartsWith('#') && !line.StartsWith("keep ", StringComparison.Ordinal)
        from secret in Marks.All.SecretsIn(line)
        select secret;

    /// <summary>The place at which two replies part.</summary>
    private static string Contrast(string left, string right)
    {
        var start = Math.Max(0, left.AsSpan().CommonPrefixLength(right) - 60);
        string Excerpt(string text) => string.Concat(text.Skip(start).Take(150));
        return $"[{Excerpt(left)}] and not [{Excerpt(right)}]";
    }

    private async Task RequireRefusalAsync(Rpc rpc, Outsider[] outsiders)
    {
        foreach (var outsider in outsiders)
        {
            // The gateway routes a contract that all services share by this field.
            var request = rpc.Method.InputType.FindFieldByName("service") is null ? "{}" : "{service: access}";
            if ((await outsider.Asker.AskAsync(rpc, ReadList.ToJson(request))).Status != StatusCode.PermissionDenied)
            {
                _faults.Add($"{ReadList.NameOf(rpc)} is not refused to the {outsider.Name}.");
            }
        }
    }

    private async Task WalkAsync(Rpc rpc, Asker admin, Outsider[] outsiders)
    {
        var lines = _reads.LinesOf(rpc);
        var hidesSomething = false;
        foreach (var line in lines)
        {
            var replies = new List<Reply>();
            foreach (var request in line.Requests)
            {
                var whole = await admin.AskAsync(rpc, Fill(request));
                var shown = await Task.WhenAll(outsiders.Select(outsider => ProbeAsync(rpc, request, outsider)));
                hidesSomething |= whole.Status == StatusCode.OK && shown.Any(reply => reply != whole);
                replies.Add(whole);
                if (shown.Prepend(whole).FirstOrDefault(reply => reply.IsFailure) is { } failure)
                {
                    _faults.Add($"{line.Method} {request} fails: {failure.Text}");
                }
            }

            var answers = replies.FindAll(reply => reply.Status == StatusCode.OK);
            _seenByAdmin.UnionWith(answers.SelectMany(answer => Marks.All.SecretsIn(answer.Text)));
            if (answers.Count == 0)
            {
                _faults.Add($"{line.Method} {line.Text} is refused to the administrator: {replies[0].Text}");
            }
        }

        if (lines.Count == 0)
        {
            _faults.Add($"{ReadList.NameOf(rpc)} is not in reads.txt. Plant a secret for it, and say how to ask.");
        }
        else if (hidesSomething == _reads.IsPublic(rpc))
        {
            _faults.Add(hidesSomething
                ? $"{ReadList.NameOf(rpc)} is listed as public, but its replies differ."
                : $"{ReadList.NameOf(rpc)} tells everyone the same, so its requests reach no secret.");
        }
    }

    /// <summary>
    /// A reply may repeat the secret that its request named. So it is the reply about the missing twin that is
    /// searched, and the other must equal it.
    /// </summary>
    private async Task<Reply> ProbeAsync(Rpc rpc, string request, Outsider outsider)
    {
        var marks = outsider.Marks;
        var reply = await outsider.Asker.AskAsync(rpc, Fill(request));
        var twin = marks.AreIn(request) ? await outsider.Asker.AskAsync(rpc, FillTwin(request, marks)) : reply;
        var real = marks.Disguise($"{reply.Status} {reply.Text}");
        var missing = marks.Disguise($"{twin.Status} {FarId().Replace(twin.Text, NearId)}");
        var leaked = marks.SecretsIn($"{twin.Text} {twin.Trailers}")
            .Union(marks.SecretsIn(reply.Trailers).Where(word => !marks.SecretsIn(request).Any(word.Contains)))
            .ToList();
        var asked = $"{ReadList.NameOf(rpc)} {request} tells the {outsider.Name}";
        lock (_faults)
        {
            if (leaked.Count > 0)
            {
                _faults.Add($"{asked} {string.Join(", ", leaked)}.");
            }
            else if (real != missing)
            {
                _faults.Add($"{asked} {Contrast(real, missing)}.");
            }
        }

        return reply;
    }

    private static string NearId(Match far) => $"{long.Parse(far.Value, CultureInfo.InvariantCulture) - FarFromAnyId}";

    private string Fill(string request) =>
        ReadList.ToJson(Variable().Replace(request, name => _variables[name.Groups[1].Value]));

    private string FillTwin(string request, Marks marks)
    {
        string IdOf(string name) => marks.AreIn(name)
            ? $"{long.Parse(_variables[name], CultureInfo.InvariantCulture) + FarFromAnyId}"
            : _variables[name];
        return ReadList.ToJson(marks.Disguise(Variable().Replace(request, name => IdOf(name.Groups[1].Value))));
    }

    [GeneratedRegex(@"\$(\w+)")]
    private static partial Regex Variable();

    [GeneratedRegex(@"\b70000\d{5}\b")]
    private static partial Regex FarId();

    private sealed record Outsider(string Name, Asker Asker, Marks Marks);
}
