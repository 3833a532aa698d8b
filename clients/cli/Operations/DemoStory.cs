using System.Security.Cryptography;
using Google.Protobuf;
using Plm.Cli.Structures;
using Plm.Client;
using Plm.Versioning.V1;

namespace Plm.Cli.Operations;

/// <summary>The main job on an example product, through the public API and under the default policy.</summary>
internal sealed class DemoStory(Uri address, string adminToken, Terminal output) : IDisposable
{
    public const string Product = "BM-1000";

    private static readonly ObjectRef Top = new() { Number = Product };
    private static readonly ObjectRef Spindle = new() { Number = "BM-1410" };
    private static readonly ObjectRef Notice = new() { Number = "CN-0001" };
    private static readonly string[] Reviewers = ["design-reviewer", "production-reviewer"];

    private readonly PlmClient _admin = new(address, adminToken);

    public async Task TellAsync()
    {
        await using var file = typeof(DemoStory).Assembly.GetManifestResourceStream("bench-mill.csv")!;
        var imported = await _admin.Imports.ImportBomAsync(
            new() { FileName = "bench-mill.csv", Content = await ByteString.FromStreamAsync(file) });
        Say($"1. Imported the bench mill {Product}: {imported.PartsCreated} parts in {imported.Levels} levels.");
        var released = await _admin.Lifecycle.SetStateAsync(
            new() { Objects = { Top }, State = "released", Recursive = true });
        Say($"2. Released all {released.Objects.Count} of them.");
        using var engineer = await AddUserAsync("engineer", "engineers");
        await ChangeSpindleAsync(engineer);
        await ReviewAsync(engineer);
        await CompareAsync("6. ");
    }

    public async Task RecallAsync()
    {
        var notice = (await _admin.Changes.GetChangeAsync(new() { Change = Notice })).Change;
        Say(
            $"The bench mill {Product} is already here, and {notice.Object.Number} ({notice.Object.Name}) is "
                + $"{notice.Object.State}.");
        await CompareAsync("");
    }

    /// <summary>Gives each role a new password, since none is kept where it could be read again.</summary>
    public async Task InviteAsync(string url)
    {
        var rows = new List<object[]>();
        foreach (var user in Reviewers.Prepend("engineer").Append("admin"))
        {
            var password = RandomNumberGenerator.GetHexString(16, lowercase: true);
            await _admin.SignIn.SetPasswordAsync(new() { User = user, Password = password });
            rows.Add([user, password]);
        }

        Say($"Open {url} and sign in as one of these:");
        output.Table("USER,PASSWORD", rows);
        Say("");
    }

    public void Dispose() => _admin.Dispose();

    private static Common.V1.Effectivity Serial(string ranges) =>
        new() { Kind = EffectivityKind.Serial, Context = Top, Ranges = ranges };

    private async Task ChangeSpindleAsync(PlmClient engineer)
    {
        var nut = new ObjectRef { Number = "BM-1416" };
        var shim = new ObjectRef { Number = "HW-SHM-35" };
        var spring = new NewObject { Number = "HW-WSP-62", Name = "Wave spring, 62 mm" };
        await engineer.Changes.CreateChangeAsync(
            new() { Number = Notice.Number, Title = "Preload the spindle with a spring" });
        await engineer.Objects.CreateObjectsAsync(new() { Objects = { spring } });
        var added = await engineer.Changes.AddResultsAsync(new()
        {
            Change = Notice,
            Objects = { Spindle, new ObjectRef { Number = spring.Number } },
            Effectivity = Serial("100-"),
        });
        var revised = added.Change.Results.Single(result => result.Object.Number == Spindle.Number).Object;
        Say($"3. The spindle runs hot. Under {Notice.Number} an engineer makes {revised.Label}, for serial 100 on.");
        await engineer.Objects.CheckOutAsync(new() { Objects = { Spindle } });
        await engineer.Structures.EditLinesAsync(new()
        {
            Parent = Spindle,
            Edits =
            {
                new LineEdit { Operation = LineOperation.Remove, Child = shim },
                new LineEdit { Operation = LineOperation.Add, Child = new ObjectRef { Number = spring.Number } },
                new LineEdit { Operation = LineOperation.Set, Child = nut, Quantity = "2" },
            },
        });
        await engineer.Objects.CheckInAsync(new() { Objects = { Spindle }, Note = "A spring in place of the shims" });
        Say(
            "4. A spring replaces the shims, and a second nut locks the first. The change is checked in "
            + "and submitted.");
    }

    private async Task ReviewAsync(PlmClient engineer)
    {
        using var design = await AddUserAsync(Reviewers[0], "viewers");
        using var production = await AddUserAsync(Reviewers[1], "viewers");
        await engineer.Changes.SubmitChangeAsync(new() { Change = Notice, Approvers = { Reviewers } });
        await design.Tasks.CompleteWorkItemAsync(new() { Object = Notice, Vote = "approve" });
        var last = await production.Tasks.CompleteWorkItemAsync(new() { Object = Notice, Vote = "approve" });
        Say($"5. {Reviewers[0]} and {Reviewers[1]} approve. {last.Process.Message}");
    }

    private async Task CompareAsync(string lead)
    {
        static Structure At(string serial) =>
            new() { Top = Top, Configuration = new() { Effectivity = Serial(serial) } };

        Say($"{lead}What differs between serial 99 and serial 100?");
        output.Line();
        DifferenceTable.Write(
            output,
            (await _admin.Structures.DiffStructuresAsync(new() { Before = At("99"), After = At("100") })).Differences);
        Say("");
    }

    private async Task<PlmClient> AddUserAsync(string name, string group)
    {
        await _admin.Directory.CreateUserAsync(new() { User = new() { Name = name, Groups = { group } } });
        return new PlmClient(
            address, (await _admin.SignIn.CreateTokenAsync(new() { User = name, Label = "demo" })).Secret);
    }

    private void Say(string line)
    {
        output.Line(line);
        output.Flush();
    }
}
