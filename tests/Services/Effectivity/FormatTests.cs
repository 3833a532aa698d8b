using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Plm.Effectivity.Formats;
using Plm.Effectivity.V1;
using Plm.Hooks.V1;
using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Platform.Hosting;
using Plm.Platform.Settings;
using Plm.Standalone.Local;

namespace Plm.Tests.Effectivity;

/// <summary>The list of formats is one for the whole server, so these have a server of their own.</summary>
public sealed class FormatTests(ClockedServer fixture) : IClassFixture<ClockedServer>
{
    private readonly Scene _scene = new(fixture.Server);

    [Fact]
    public async Task A_format_is_found_by_context_then_container_then_kind_and_survives_an_export()
    {
        await _scene.Admin.Folders.CreateFolderAsync(
            new() { Path = _scene["/~P"], Kind = Plm.Versioning.V1.FolderKind.Product });
        await _scene.RunAsync("create ~Own ~Contained --folder /~P");
        await _scene.CreateAsync("Other");
        await _scene.ApplyAsync("""
            effectivity_formats:
              - { kind: serial, format: pattern, prefix: S }
              - { kind: serial, context: ~Own, format: pattern, prefix: SN-, digits: 4 }
              - { kind: serial, container: ~P, format: pattern, suffix: P }
            """);

        var stamps = await _scene.Admin.Effectivity.NormalizeAsync(new()
        {
            Effectivities = { "Own Contained Other".Split(' ').Select(context => _scene.Serial(context, "9")) },
        });

        Assert.Equal(["SN-0009", "9P", "S9"], stamps.Stamps.Select(stamp => stamp.Ranges));
        Assert.Equal("-1\n", await _scene.RunAsync("effectivity calc compare SN-9 SN-10 --context ~Own"));
        Assert.Equal("SN-0007\n", await _scene.RunAsync("effectivity calc add SN-9 -2 --context ~Own"));
        Assert.StartsWith("no The range", await _scene.RunAsync("effectivity calc validate 5-1 --kind lot"));
        Assert.Empty((await _scene.ApplyAsync(await _scene.RunAsync("export-config"))).Changes);

        Assert.Single((await _scene.ApplyAsync("effectivity_formats: [{ kind: serial, remove: true }]")).Changes);
        Assert.EndsWith("such as 12\n", await _scene.RunAsync("effectivity calc describe --context ~Other"));
        Assert.EndsWith("such as SN-0012\n", await _scene.RunAsync("effectivity calc describe --context ~Own"));
        Assert.Equal(
            "1970-01-01..9999-12-30\n",
            await _scene.RunAsync("effectivity calc normalize 0..253402128000000 --kind date"));
    }

    [Fact]
    public async Task Ranges_of_another_format_are_never_compared()
    {
        await _scene.ImportAsync("A B 1");
        await _scene.SetStateAsync("A", "released", recursive: true);
        await SetAsync("B", "1-");

        await _scene.ApplyAsync("effectivity_formats: [{ kind: serial, context: ~A, format: alphabetic }]");

        Assert.Equal("A/A.1 B/none", await _scene.BomAsync("A", "C"));
        await SetAsync("B", "A-");
        Assert.Equal("A/A.1 B/A.1", await _scene.BomAsync("A", "C"));
    }

    [Fact]
    public async Task A_delegate_serves_a_format_and_without_arithmetic_a_close_off_is_refused()
    {
        var port = Ports.Pick();
        var builder = WebHost.CreateBuilder("delegate", new PlmOptions { GrpcPort = port });
        builder.Services.AddGrpc();
        await using var host = builder.Build();
        host.MapGrpcService<Hexadecimal>();
        await host.StartAsync();
        using var channels = new HookChannels();
        new RangeAlgebra(new DelegateFormat(channels.To($"http://127.0.0.1:{port}"), true), "F0").Check(draws: 200);
        await _scene.ImportAsync("A B 1");
        await _scene.SetStateAsync("A", "released", recursive: true);
        var file = "effectivity_formats:\n- kind: serial\n  context: ~A\n  format: delegate\n  address: "
            + $"http://127.0.0.1:{port}\n";
        await _scene.ApplyAsync($"{file}  arithmetic: false");
        await SetAsync("B", "a..");
        await _scene.ReviseAsync("B");
        await _scene.SetStateAsync("B", "released");

        Assert.Contains("no arithmetic", (await RefusedAsync(ErrorReason.WrongState, SetAsync("B", "100.."))).Message);
        await _scene.ApplyAsync(file);
        await SetAsync("B", "100..");

        Assert.Equal("A..FF", (await _scene.GetAsync("B", "A")).Effectivities.Single().Ranges);
        Operation[] operations =
            [Operation.Increment, Operation.Decrement, Operation.Adjacent, Operation.SupportsArithmetic];
        var answers = (await _scene.Admin.Effectivity.CalculateAsync(new()
        {
            Scope = _scene.Serial("A", ""),
            Calculations = { operations.Select(one => new Calculation { Operation = one, Left = "10", Right = "f" }) },
        })).Answers;
        Assert.Equal(("11", "F", true, true), (answers[0].Text, answers[1].Text, answers[2].Yes, answers[3].Yes));
    }

    [Fact]
    public async Task Propagation_adds_to_what_is_below_and_coverage_and_history_tell_of_it()
    {
        await _scene.ImportAsync("A B 1", "B C 1", "B Plain 1");
        await _scene.SetStateAsync("A", "released", recursive: true);
        await SetAsync("C", "1-9, 20-");
        await _scene.ReviseAsync("C");
        Assert.Contains("is not released", (await _scene.TryAsync(
            "effectivity set ~B --context ~A --serial 50- --propagate")).Errors);
        await _scene.SetStateAsync("C", "released");

        await _scene.RunAsync("effectivity set ~B --context ~A --serial 50- --propagate");

        Assert.Equal("A/A.1 B/A.1 C/B.1 Plain/A.1", await _scene.BomAsync("A", "50"));
        Assert.Empty((await _scene.GetAsync("Plain")).Effectivities);
        Assert.Empty((await _scene.GetAsync("C")).Effectivities);
        var narrowed = await _scene.TryAsync("effectivity set ~C --context ~A --serial 50-");
        Assert.Contains("is effective for serial 10-19", narrowed.Errors);
        await _scene.RunAsync("effectivity set ~C --revision A --context ~A --serial 1-9,20-60");
        Assert.Matches("serial 10-19 of A *\n", _scene.Plain(await _scene.RunAsync("effectivity coverage ~C")));
        var history = await _scene.Admin.Structures.ListEffectivityHistoryAsync(
            new() { Object = _scene.Ref("C", "A") });
        Assert.Equal(["1-9, 20-", "1-9, 20-49", "1-9, 20-49"], history.Periods.Select(period => period.Stamp.Ranges));
        Assert.Equal("1-9, 20-60", history.Periods[^1].Stamp.Approved.Ranges);
    }

    private async Task SetAsync(string number, string ranges)
    {
        fixture.Clock.Advance(TimeSpan.FromSeconds(1));
        await _scene.Admin.Effectivity.SetEffectivityAsync(
            new() { Objects = { _scene.Ref(number) }, Effectivity = _scene.Serial("A", ranges) });
        fixture.Clock.Advance(TimeSpan.FromSeconds(1));
    }

    private sealed class Hexadecimal : DelegateService.DelegateServiceBase
    {
        public override Task<DecideResponse> Decide(DecideRequest request, ServerCallContext context) =>
            Task.FromResult(new DecideResponse { Answers = { request.Questions.Select(Answer) } });

        private static Values Answer(Values asked) => asked.Values_.TryGetValue("value", out var value)
            ? new()
            {
                Values_ = { ["ordinal"] = value.All(char.IsAsciiHexDigit) ? $"{Convert.ToInt64(value, 16)}" : "" },
            }
            : new() { Values_ = { ["value"] = $"{long.Parse(asked.Values_["ordinal"], null):X}" } };
    }
}
