namespace Plm.Tests.Change;

/// <summary>
/// T uses A, and A uses X and Y. They and the loose parts Z and W are released. CN1 and CN2 are open.
/// </summary>
internal static class DraftSteps
{
    public static async Task<Scene> OpenAsync(params string[] commands)
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T A 1", "A X 1", "A Y 1");
        await scene.RunAllAsync("create ~Z", "create ~W", "state set released ~Z ~W");
        await scene.OpenAsync("CN1");
        await scene.OpenAsync("CN2");
        await scene.RunAllAsync(commands);
        return scene;
    }

    /// <summary>The same, and a line's edit is released as A B for serial 100 on.</summary>
    public static async Task<Scene> WithLaterRevisionAsync(string edit)
    {
        var scene = await OpenAsync();
        await scene.OpenAsync("CN0");
        await scene.RunAsync($"{edit} --change ~CN0 --context ~T --serial 100-");
        await scene.ApproveAsync("CN0");
        return scene;
    }

    /// <summary>What A holds in one serial of T, as in "X Y*4".</summary>
    public static async Task<string> LeavesAsync(this Scene scene, string serial, string view = "")
    {
        var rows = await scene.RowsAsync("T", new() { Effectivity = scene.Serial("T", serial), View = view });
        var leaves = rows.Where(row => row.Level == 2)
            .Select(row => row.Quantity == "1" ? row.Number : $"{row.Number}*{row.Quantity}");
        return scene.Plain(string.Join(' ', leaves.Order(StringComparer.Ordinal)));
    }

    /// <summary>What a command that succeeds says on standard error.</summary>
    public static async Task<string> RemarksAsync(this Scene scene, string command)
    {
        var outcome = await scene.TryAsync(command);
        Assert.True(outcome.ExitCode == 0, outcome.Errors);
        return scene.Plain(outcome.Errors);
    }

    public static async Task<string> RefusalOfAsync(this Scene scene, string command)
    {
        var outcome = await scene.TryAsync(command);
        Assert.Equal(1, outcome.ExitCode);
        return scene.Plain(outcome.Errors);
    }
}
