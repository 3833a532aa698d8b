namespace Plm.Tests.Effectivity;

/// <summary>Steps in a scene where the end item T uses the part P.</summary>
public static class RangeSteps
{
    /// <summary>Gives revision A the first ranges, and releases one more revision by a notice for each other.</summary>
    public static async Task<Scene> ReleasedForAsync(params string[] ranges)
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "T P 1");
        await scene.RunAsync($"effectivity set ~P --context ~T --serial {ranges[0]}");
        foreach (var (index, serials) in ranges.Index().Skip(1))
        {
            await scene.OpenAsync($"CN{index}");
            await scene.AddAsync($"CN{index}", "P", scene.Serial("T", serials));
            await scene.ApproveAsync($"CN{index}");
        }

        return scene;
    }

    /// <summary>As in "A: 1-49; B: 50-", for the revisions of P that have a stamp.</summary>
    public static async Task<string> RangesAsync(this Scene scene)
    {
        var revisions = await scene.Admin.Objects
            .GetObjects(new() { Objects = { scene.Ref("P") }, AllRevisions = true })
            .CollectAsync(part => part.Objects);
        var stamps =
            from revision in revisions.OrderBy(one => one.Id)
            from stamp in revision.Effectivities
            select $"{revision.Revision}: {(stamp.Keys.Count > 0 ? stamp.Ranges : "none")}";
        return string.Join("; ", stamps);
    }

    /// <summary>The revision of P in each of some serials of T.</summary>
    public static async Task<string> PicksAsync(this Scene scene, int[] serials, string view = "")
    {
        var picks = new List<string>();
        foreach (var serial in serials)
        {
            var rows = await scene.RowsAsync("T", new() { View = view, Effectivity = scene.Serial("T", $"{serial}") });
            picks.Add(rows[1].Unresolved ? "none" : rows[1].Revision);
        }

        return string.Join(' ', picks);
    }
}
