using Grpc.Core;
using Plm.Change.V1;
using Plm.Platform.Identity;
using Plm.Platform.Remote;
using Plm.Platform.Settings;
using Plm.Standalone.Local;
using Plm.Versioning.V1;

namespace Plm.Tests.Change;

/// <summary>T has 8 assemblies of one part each. That is 17 parts, where a call may name 6.</summary>
public sealed class LargeReleaseTests(SmallLimitsServer small) : IClassFixture<SmallLimitsServer>
{
    private const int Assemblies = 8;
    private const int Parts = 1 + (2 * Assemblies);

    private readonly Scene _scene = new(small.Server);

    [Fact]
    public async Task An_import_under_a_notice_can_be_shown_previewed_withdrawn_and_released()
    {
        var ann = await _scene.UserAsync("ann", "engineers");
        await _scene.RunAsync("change create --number ~CN --title All", ann.Token);
        await ImportAsync(quantity: 1, notice: "CN");

        var shown = await ann.Client.Changes.GetChangeAsync(new() { Change = _scene.Ref("CN") });
        Assert.Equal(Parts, shown.Change.Results.Count);
        Assert.False((await _scene.PreviewAsync("CN", ann.Client)).Incomplete);
        await _scene.RunAsync("change impact ~CN", ann.Token);
        await _scene.RunAsync("change submit ~CN --approver admin", ann.Token);
        await _scene.RunAsync("change withdraw ~CN", ann.Token);
        await _scene.ApproveAsync("CN");

        Assert.Equal(Parts, await CountAsync("released"));
        Assert.Equal("", await _scene.IndicatorsAsync("P7"));
        Assert.Empty(await small.Server.QueryAsync(
            "SELECT error FROM change.parked_events UNION ALL SELECT error FROM lifecycle.parked_events"));
    }

    [Fact]
    public async Task An_import_that_revises_every_assembly_is_released_for_its_units()
    {
        await ImportAsync(quantity: 1);
        await _scene.RunAsync("state set released ~T --recursive");
        await _scene.OpenAsync("CN");
        await ImportAsync(quantity: 2, notice: "CN", _scene.Serial("T", "100-"));

        Assert.False((await _scene.PreviewAsync("CN")).Incomplete);
        await _scene.ApproveAsync("CN");

        Assert.DoesNotContain("*2", await _scene.BomAsync("T", "99"));
        Assert.Equal(Assemblies, (await _scene.BomAsync("T", "100")).Split("*2").Length - 1);
    }

    [Fact]
    public async Task Canceling_a_large_notice_says_that_it_is_canceled()
    {
        await _scene.OpenAsync("CN");
        await ImportAsync(quantity: 1, notice: "CN");

        await _scene.RunAsync("change cancel ~CN");

        Assert.Equal("canceled", (await _scene.GetAsync("CN")).State);
        Assert.Empty((await _scene.GetAsync("P7")).Indicators);
    }

    [Fact]
    public async Task An_imported_product_can_be_baselined_released_and_made_obsolete()
    {
        await ImportAsync(quantity: 1);

        await _scene.RunAllAsync("baseline create ~first ~T", "state set released ~T --recursive");
        Assert.Equal(Parts, await CountAsync("released"));

        await _scene.RunAsync("state set obsolete ~T --recursive");
        Assert.Equal(Parts, await CountAsync("obsolete"));
    }

    [Fact]
    public async Task An_imported_product_can_be_released_by_a_promotion_request()
    {
        await ImportAsync(quantity: 1);

        var opened = await _scene.Admin.Promotions.RequestPromotionAsync(
            new() { Objects = { _scene.Ref("T") }, State = "released", Recursive = true, Approvers = { "admin" } });
        var number = opened.Promotion.Request.Number;
        await _scene.RunAllAsync($"promotion show {number}", $"task complete --object {number} --vote approve");

        Assert.Equal(Parts, await CountAsync("released"));
    }

    [Fact]
    public async Task A_part_is_replaced_in_more_assemblies_than_a_call_may_name()
    {
        await _scene.ImportAsync(
            [.. Enumerable.Range(0, Assemblies).SelectMany(n => new[] { $"T A{n} 1", $"A{n} OLD 1" })]);
        await _scene.RunAllAsync("state set released ~T --recursive", "create ~NEW");
        await _scene.OpenAsync("CN");

        await _scene.RunAsync("change replace ~CN ~OLD ~NEW");
        await _scene.ApproveAsync("CN");

        Assert.DoesNotContain("OLD", await _scene.BomAsync("T", "1"));
    }

    [Theory]
    [InlineData("checkout")]
    [InlineData("state set released")]
    [InlineData("change add ~CN")]
    public async Task A_user_still_may_not_name_more_than_the_limit(string command)
    {
        await ImportAsync(quantity: 1);
        await _scene.OpenAsync("CN");
        string Naming(int count) => string.Join(' ', Enumerable.Range(0, count).Select(n => $"~P{n}"));

        var refusal = await _scene.RefusalOfAsync($"{command} {Naming(SmallLimitsServer.ObjectsPerCall + 1)}");

        Assert.Contains("ObjectsPerCall, which is 6", refusal);
        await _scene.RunAsync($"{command} {Naming(SmallLimitsServer.ObjectsPerCall)}");
    }

    [Fact]
    public async Task The_limit_holds_for_objects_that_are_named_deep_in_a_request()
    {
        await ImportAsync(quantity: 1);
        string[] numbers = [.. Enumerable.Range(0, SmallLimitsServer.ObjectsPerCall + 1).Select(n => $"P{n}")];

        await RefusedAsync(
            ErrorReason.LimitExceeded,
            _scene.Admin.Checks.HasAccessAsync(new() { Question = _scene.Ask("admin", "read", numbers) }));
    }

    [Fact]
    public async Task The_services_take_larger_messages_from_each_other_than_from_users()
    {
        var key = small.Server.Workspace.Folder.Read<FolderSecrets>("secrets.json").ServiceKey;
        var options = new PlmOptions { ServiceKey = key, Services = small.Server.Addresses.Services };
        using var peers = new Peers(options, new Secrets(options));
        var services = peers.AsSystem(Call.System(CancellationToken.None));
        var large = new StampChange { VersionId = long.MaxValue, Etag = new('x', 65 * 1024 * 1024) };

        await RefusedAsync(
            ErrorReason.NotFound,
            new StampService.StampServiceClient(services).CommitAsync(new() { Changes = { large } }));
        await new ReleaseService.ReleaseServiceClient(services).CheckReleaseAsync(new() { Changes = { large } });

        var refusal = await Assert.ThrowsAnyAsync<RpcException>(() =>
            _scene.Admin.Lifecycle.SetStateAsync(new() { Comment = large.Etag }).ResponseAsync);
        Assert.Equal(StatusCode.ResourceExhausted, refusal.StatusCode);
    }

    private async Task ImportAsync(int quantity, string notice = null, Common.V1.Effectivity units = null)
    {
        var rows = Enumerable.Range(0, Assemblies).Select(n => $"~T,~A{n},1\n~A{n},~P{n},{quantity}\n");
        var request = _scene.File($"parent,number,quantity\n{string.Concat(rows)}");
        request.Notice = notice is null ? null : _scene.Ref(notice);
        request.Effectivity = units;
        await _scene.Admin.Imports.ImportBomAsync(request);
    }

    private async Task<int> CountAsync(string state) => (await _scene.RowsAsync("T")).Count(row => row.State == state);
}
