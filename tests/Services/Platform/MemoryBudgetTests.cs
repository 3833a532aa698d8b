namespace Plm.Tests.Platform;

public sealed class MemoryBudgetTests : IAsyncLifetime
{
    private readonly Workspace _workspace = new();
    private Scene _scene;

    public async ValueTask InitializeAsync()
    {
        var address = await (await Servers.GetAsync(Serving.OneProcess)).CreateDatabaseAsync();
        _scene = new(await Server.HostAsync(
            _workspace, new() { Database = address, Limits = new() { BulkMegabytes = 12 } }));
    }

    public async ValueTask DisposeAsync()
    {
        await _scene.Server.DisposeAsync();
        _workspace.Dispose();
    }

    [Fact]
    public async Task Large_calls_share_a_memory_budget_which_small_ones_do_not_need()
    {
        var tooLong = await RefusedAsync(
            ErrorReason.LimitExceeded, _scene.Admin.Objects.SearchObjectsAsync(new() { Text = new('x', 7_000_000) }));
        await using var first = await HeldImport.StartAsync(_scene, Lines("B", parts: 1200, repeats: 4));
        var busy = await RefusedAsync(ErrorReason.Unavailable, _scene.ImportAsync(Lines("C", 1200, repeats: 4)));
        await _scene.ImportAsync(Lines("Small", 50));
        await first.FinishAsync();

        Assert.All([tooLong, busy], refusal => Assert.Contains("BulkMegabytes", refusal.Status.Detail));
        Assert.Equal(1201, (await _scene.ImportAsync(Lines("C", 1200, repeats: 4))).PartsCreated);
    }

    [Fact]
    public async Task An_import_that_could_be_stored_and_not_released_is_refused()
    {
        var refusal = await RefusedAsync(ErrorReason.LimitExceeded, _scene.ImportAsync(Lines("A", 1500)));

        Assert.Contains("BulkMegabytes", refusal.Status.Detail);
    }

    [Fact]
    public async Task A_large_preview_or_move_in_another_service_waits_until_an_import_has_ended()
    {
        await _scene.OpenAsync("CN");
        await ImportUnderNoticeAsync("A", 1200);
        await _scene.ImportAsync(Lines("B", 1200));
        await using var import = await HeldImport.StartAsync(_scene, Lines("C", 1200));

        await RefusedAsync(ErrorReason.Unavailable, _scene.PreviewAsync("CN"));
        await RefusedAsync(ErrorReason.Unavailable, _scene.SetStateAsync("B", "released", recursive: true));
        await import.FinishAsync();

        await _scene.ApproveAsync("CN");
        Assert.Equal("released", (await _scene.GetAsync("A7")).State);
    }

    [Fact]
    public async Task Imports_under_one_notice_count_together_and_parts_that_stay_as_they_are_do_not()
    {
        await _scene.OpenAsync("CN");
        await _scene.ImportAsync(Lines("Old", 700));
        await ImportUnderNoticeAsync("A", 700);

        await RefusedAsync(ErrorReason.LimitExceeded, ImportUnderNoticeAsync("B", 700));
        var again = await _scene.ImportAsync([.. Lines("Old", 700), .. Lines("New", 700), "Old New 1"]);

        Assert.Equal(701, again.PartsCreated);
        await _scene.SetStateAsync("New", "released", recursive: true);
        await _scene.SetStateAsync("Old", "released", recursive: true);
    }

    [Fact]
    public async Task A_command_whose_write_is_done_succeeds_without_the_read_for_which_there_is_no_room()
    {
        await _scene.OpenAsync("CN");
        await ImportUnderNoticeAsync("A", 1200);
        await _scene.RunAsync("change submit ~CN --approver admin");
        await using var import = await HeldImport.StartAsync(_scene, Lines("C", parts: 1200, repeats: 4));

        var inbox = await _scene.TryAsync("task list");
        await _scene.RunAsync("change withdraw ~CN");
        var canceled = await _scene.TryAsync("change cancel ~CN");
        await import.FinishAsync();

        Assert.Equal((0, 0), (inbox.ExitCode, canceled.ExitCode));
        Assert.Contains("was not checked for warnings", inbox.Errors);
        Assert.Matches("(?s)not listed.*Canceled", canceled.Errors);
    }

    private async Task ImportUnderNoticeAsync(string top, int parts)
    {
        var rows = Enumerable.Range(0, parts).Select(n => $"~{top},~{top}{n},1\n");
        var file = _scene.File($"parent,number,quantity\n{string.Concat(rows)}");
        file.Notice = _scene.Ref("CN");
        await _scene.Admin.Imports.ImportBomAsync(file);
    }

    private static string[] Lines(string top, int parts, int repeats = 1) =>
        [.. Enumerable.Range(0, parts * repeats).Select(n => $"{top} {top}{n % parts} 1")];
}
