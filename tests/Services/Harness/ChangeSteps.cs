using Plm.Change.V1;
using Plm.Client;
using Plm.Workflow.V1;

namespace Plm.Tests.Harness;

public static class ChangeSteps
{
    /// <summary>A scene with some lines such as "A B 2", all released.</summary>
    public static async Task<Scene> ReleasedAsync(Serving serving, params string[] lines)
    {
        var scene = await Scene.OnAsync(serving);
        var tops = (await scene.ImportAsync(lines)).Roots.Select(number => new ObjectRef { Number = number });
        await scene.Admin.Lifecycle.SetStateAsync(new() { Objects = { tops }, State = "released", Recursive = true });
        return scene;
    }

    public static async Task OpenAsync(this Scene scene, string number, string type = "", params string[] affected) =>
        await scene.Admin.Changes.CreateChangeAsync(new()
        {
            Number = scene.Prefix + number,
            Title = "A change",
            Type = scene[type],
            Affected = { affected.Select(one => scene.Ref(one)) },
        });

    public static async Task AddAsync(
        this Scene scene, string change, string number, Common.V1.Effectivity effectivity = null,
        Intent intent = default, string target = "") =>
        await scene.Admin.Changes.AddResultsAsync(new()
        {
            Change = scene.Ref(change),
            Objects = { scene.Ref(number) },
            Effectivity = effectivity,
            Intent = intent,
            TargetState = target,
        });

    /// <summary>Submits it to the administrator, who approves.</summary>
    public static async Task<Process> ApproveAsync(this Scene scene, string change, string vote = "approve")
    {
        await scene.Admin.Changes.SubmitChangeAsync(new() { Change = scene.Ref(change), Approvers = { "admin" } });
        return (await scene.Admin.Tasks.CompleteWorkItemAsync(new() { Object = scene.Ref(change), Vote = vote }))
            .Process;
    }

    public static async Task<PreviewReleaseResponse> PreviewAsync(
        this Scene scene, string change, PlmClient by = null) =>
        await (by ?? scene.Admin).Changes.PreviewReleaseAsync(new() { Change = scene.Ref(change) });

    /// <summary>As in "A:pending B:resulting", for the revisions that have any.</summary>
    public static async Task<string> IndicatorsAsync(this Scene scene, string number)
    {
        var all = await scene.Admin.Objects.GetObjects(new() { Objects = { scene.Ref(number) }, AllRevisions = true })
            .CollectAsync(part => part.Objects);
        return string.Join(
            ' ',
            all.Where(one => one.Indicators.Count > 0)
                .Select(one => $"{one.Revision}:{string.Join('+', one.Indicators)}"));
    }
}
