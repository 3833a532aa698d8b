using System.Text;
using Plm.Client;

namespace Plm.Tests.Change;

/// <summary>T uses A, and A uses X and Y. The drawing Dwg describes A. All are released, and CN is open.</summary>
internal static class PreviewSteps
{
    public static async Task<Scene> OpenWithDrawingAsync()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync(
            "types: [{ name: ~weighed, parent: part, attributes: [{ name: mass, kind: number, unit: kg }] }]");
        await scene.RunAllAsync(
            "create ~X --type ~weighed --set mass=2", "create ~Dwg --type document", "checkout ~Dwg");
        await scene.PutFileAsync("Dwg", "first issue");
        await scene.ImportAsync("T A 1", "A X 1", "A Y 1");
        await scene.RunAllAsync(
            "checkin ~Dwg", "checkout ~A", "link add ~A ~Dwg --kind describes", "checkin ~A",
            "state set released ~Dwg", "state set released ~T --recursive");
        await scene.OpenAsync("CN");
        return scene;
    }

    public static async Task RunAllAsync(this Scene scene, params string[] commands)
    {
        foreach (var command in commands)
        {
            await scene.RunAsync(command);
        }
    }

    public static Task PutFileAsync(this Scene scene, string document, string text) =>
        scene.Admin.UploadAsync(scene.Ref(document), "sheet.pdf", new MemoryStream(Encoding.UTF8.GetBytes(text)));

    public static async Task<string> PreviewTextAsync(this Scene scene, string change = "CN", string token = null) =>
        scene.Plain(await scene.RunAsync($"change preview ~{change}", token));

    /// <summary>Each as "name: text".</summary>
    public static async Task<List<string>> WarningsAsync(this Scene scene, string change = "CN") =>
        [.. (await scene.PreviewAsync(change)).NamedWarnings.Select(one => scene.Plain($"{one.Name}: {one.Text}"))];
}
