using Google.Protobuf;
using Plm.Access.V1;
using Plm.Client;
using Plm.Versioning.V1;

namespace Plm.Tests.Harness;

public sealed record Person(string Name, string Token, PlmClient Client);

/// <summary>
/// One test's corner of a shared server. In any text that it is given, a ~ stands for its own prefix.
/// </summary>
public sealed class Scene(Server server)
{
    private static int _count;

    public Server Server { get; } = server;

    /// <summary>No real part number in the tests contains it, so a search for it finds only this scene.</summary>
    public string Prefix { get; private init; } = $"tz{Interlocked.Increment(ref _count):D3}-";

    public PlmClient Admin => Server.Admin;

    /// <summary>The same scene, where each command is a process of its own, in the workspace's folder.</summary>
    public Scene InShell => new(Server) { Prefix = Prefix, IsInShell = true };

    private bool IsInShell { get; init; }

    public string this[string text] => text.Replace("~", Prefix, StringComparison.Ordinal);

    public static async Task<Scene> OnAsync(Serving serving = Serving.OneProcess) =>
        new(await Servers.GetAsync(serving));

    public Scene On(Server other) => new(other) { Prefix = Prefix };

    /// <summary>The opposite of the indexer, for comparing answers.</summary>
    public string Plain(string text) => text.Replace(Prefix, "", StringComparison.Ordinal);

    public ObjectRef Ref(string number, string revision = "") =>
        new() { Number = Prefix + number, Revision = revision };

    public Common.V1.Effectivity Serial(string context, string ranges) =>
        new() { Kind = EffectivityKind.Serial, Context = Ref(context), Ranges = ranges };

    public async Task<Person> UserAsync(string name, params string[] groups)
    {
        await Admin.Directory.CreateUserAsync(
            new() { User = new() { Name = Prefix + name, Groups = { groups.Select(g => this[g]) } } });
        return await SignInAsync(name);
    }

    public async Task<Person> SignInAsync(string name)
    {
        var token = (await Admin.SignIn.CreateTokenAsync(new() { User = Prefix + name })).Secret;
        return new Person(Prefix + name, token, Server.Client(token));
    }

    public ImportBomRequest File(string text) =>
        new() { FileName = this["~top.csv"], Content = ByteString.CopyFromUtf8(this[text]) };

    /// <summary>Imports lines such as "A B 2", or "A B 0.5 m".</summary>
    public async Task<ImportBomResponse> ImportAsync(params string[] lines)
    {
        var rows = lines.Select(line => line.Split(' '))
            .Select(cells => $"~{cells[0]},~{string.Join(',', cells[1..])}\n");
        return await Admin.Imports.ImportBomAsync(File($"parent,number,quantity,unit\n{string.Concat(rows)}"));
    }

    public async Task CreateAsync(params string[] numbers) =>
        await Admin.Objects.CreateObjectsAsync(
            new() { Objects = { numbers.Select(n => new NewObject { Number = Prefix + n }) } });

    public async Task SetStateAsync(string number, string state, bool recursive = false) =>
        await Admin.Lifecycle.SetStateAsync(new() { Objects = { Ref(number) }, State = state, Recursive = recursive });

    public async Task<ObjectVersion> GetAsync(string number, string revision = "", PlmClient by = null) =>
        (await (by ?? Admin).Objects.GetObjects(new() { Objects = { Ref(number, revision) } })
            .CollectAsync(part => part.Objects))[0];

    public Task<List<BomRow>> RowsAsync(string top, Configuration configuration = null, PlmClient by = null) =>
        (by ?? Admin)
        .Structures.Expand(new() { Structure = new() { Top = Ref(top), Configuration = configuration } })
        .CollectAsync(part => part.Rows);

    /// <summary>A BOM in one line, as in "A/A.1 B/B.2*3".</summary>
    public async Task<string> BomAsync(string top, string serial = null, PlmClient by = null)
    {
        var rows = await RowsAsync(top, new() { Effectivity = serial is null ? null : Serial(top, serial) }, by);
        return Plain(string.Join(' ', rows.Select(row =>
            (row.Restricted
                ? "?"
                : row.Unresolved ? $"{row.Number}/none" : $"{row.Number}/{row.Revision}.{row.Iteration}")
            + (row.Quantity == "1" ? "" : $"*{row.Quantity}"))));
    }

    /// <summary>Checks a part out, makes one edit of its lines, and checks it in.</summary>
    public async Task EditAsync(
        string parent, LineOperation operation, string child, string quantity = "1", PlmClient by = null)
    {
        by ??= Admin;
        await by.Objects.CheckOutAsync(new() { Objects = { Ref(parent) } });
        await by.Structures.EditLinesAsync(Edit(parent, operation, child, quantity));
        await by.Objects.CheckInAsync(new() { Objects = { Ref(parent) } });
    }

    public EditLinesRequest Edit(string parent, LineOperation operation, string child, string quantity = "1") =>
        new()
        {
            Parent = Ref(parent),
            Edits = { new LineEdit { Operation = operation, Child = Ref(child), Quantity = quantity } },
        };

    public async Task<ApplyConfigurationResponse> ApplyAsync(string yaml, bool dryRun = false) =>
        await Admin.Configuration.ApplyConfigurationAsync(
            new() { Content = ByteString.CopyFromUtf8(this[yaml]), DryRun = dryRun });

    public async Task AssignAsync(string domain, params string[] numbers) => await Admin.Folders.AssignDomainAsync(new()
    {
        Domain = this[domain],
        Targets = { numbers.Select(number => new DomainHolder { Object = Ref(number) }) },
    });

    /// <summary>Puts objects where engineers and viewers may not read them.</summary>
    public async Task HideAsync(params string[] numbers)
    {
        await ApplyAsync("""
            domains: [/~hidden]
            rules:
              - { domain: /~hidden, principal: group:viewers, deny: read }
              - { domain: /~hidden, principal: group:engineers, deny: read }
            """);
        await AssignAsync("/~hidden", numbers);
    }

    public Question Ask(string user, string permission, params string[] numbers) =>
        new() { User = this[user], Permission = permission, Objects = { numbers.Select(number => Ref(number)) } };

    public async Task<bool> CanAsync(string user, string permission, string number) =>
        (await Admin.Checks.HasAccessAsync(new() { Question = Ask(user, permission, number) })).Allowed;

    /// <summary>A service's events that are about something of this scene.</summary>
    public async Task<List<Event>> EventsAsync(string service) =>
    [
        .. (await Server.EventsAsync(service))
            .Where(one => one.Subjects.Any(subject => subject.Number.Contains(Prefix, StringComparison.Ordinal))),
    ];

    /// <summary>Runs the tool, with words split at spaces but for those in single quotes.</summary>
    public Task<Outcome> TryAsync(string command, string token = null, string input = "")
    {
        var words = this[command].Split('\'').SelectMany((part, index) =>
            index % 2 == 1 ? [part] : part.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        Dictionary<string, string> environment = token is null ? [] : new() { ["PLM_TOKEN"] = token };
        return IsInShell
            ? Server.Workspace.RunAsync([.. words], environment, input)
            : Server.Workspace.CallAsync([.. words], environment, input);
    }

    public async Task<string> RunAsync(string command, string token = null, string input = "")
    {
        var outcome = await TryAsync(command, token, input);
        Assert.True(outcome.ExitCode == 0, $"plm {command} exited {outcome.ExitCode}: {outcome.Errors}");
        return outcome.Output;
    }
}
