using System.Reflection;
using Microsoft.AspNetCore.Components;
using Microsoft.Playwright;

namespace Plm.Tests.Web;

/// <summary>PLM_SCREENSHOTS_BOM names another file to fill the pages with, for pictures.</summary>
[Collection(typeof(InBrowser))]
public sealed class EveryPageTests(Browser browser)
{
    [Fact]
    public async Task Every_page_is_accessible_in_light_and_dark_and_fits_a_phone()
    {
        using var workspace = new Workspace();
        await using var server = await Server.HostEmptyAsync(workspace);
        var scene = new Scene(server);
        var pages = await FillAsync(scene);
        var routes = typeof(Gateway.Web.Controls.Screen).Assembly.GetTypes()
            .SelectMany(type => type.GetCustomAttributes<RouteAttribute>(), (_, route) => route.Template);
        Assert.Empty(routes.Except(pages.Values.Select(address => address.Split('?')[0])));
        await using var admin = await browser.VisitAsync(scene);
        await admin.GoAsync("/");
        await admin.SubmitSignInAsync("admin", Visitor.Password);
        await admin.SeeAsync("My tasks");
        Task AwaitThemeAsync(string theme) => admin.Page.WaitForFunctionAsync(
            "one => getComputedStyle(document.body).getPropertyValue('--mud-native-html-color-scheme') == one", theme);

        foreach (var (name, address) in pages)
        {
            await admin.GoAsync(address);
            await admin.MissAsync("Try again");
            await admin.InspectAsync($"page-{name}-light");
            await admin.Page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
            await AwaitThemeAsync("dark");
            await admin.InspectColoursAsync($"page-{name}-dark");
            await admin.Page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Light });
        }

        // A theme that is chosen wins over the system's, and is remembered.
        await admin.PressAsync("admin: account and theme > Dark");
        await AwaitThemeAsync("dark");
        await admin.Page.ReloadAsync();
        await AwaitThemeAsync("dark");
    }

    /// <summary>Releases a BOM, and leaves one notice in work and one in review. Returns the pages, by name.</summary>
    private static async Task<Dictionary<string, string>> FillAsync(Scene scene)
    {
        var file = Environment.GetEnvironmentVariable("PLM_SCREENSHOTS_BOM")
            ?? Path.Combine(Repository, "examples/bench-mill.csv");
        await scene.Admin.SignIn.SetPasswordAsync(new() { User = "admin", Password = Visitor.Password });
        await scene.RunAsync("user add engineer --group engineers");
        await scene.RunAsync("user add quality --group viewers");
        var engineer = (await scene.Admin.SignIn.CreateTokenAsync(new() { User = "engineer" })).Secret;
        await scene.RunAsync("folder create /Product --kind product");
        var imported = await scene.Admin.Imports.ImportBomAsync(new()
        {
            FileName = Path.GetFileName(file),
            Content = Google.Protobuf.ByteString.CopyFrom(await File.ReadAllBytesAsync(file)),
            Folder = "/Product",
        });
        var top = imported.Roots[0];
        await scene.RunAsync($"state set released {top} --recursive");
        await scene.RunAsync($"baseline create first-build {top}");
        var lines =
            (await scene.Admin.Structures.ListLinesAsync(new() { Parents = { new ObjectRef { Number = top } } })).Lines;
        var parts = lines.Select(one => one.Line).Where(line => line.Designators.Length == 0).Select(line => line.Child)
            .ToList();
        foreach (var (notice, title) in new[] { ("CN-1", "Ease the assembly"), ("CN-2", "Cost review") })
        {
            await scene.Server.Client(engineer).Changes.CreateChangeAsync(new() { Number = notice, Title = title });
        }

        await scene.RunAsync($"change add CN-1 {top} --context {top} --serial 100-", engineer);
        await scene.RunAsync($"checkout {top} --change CN-1", engineer);
        await scene.RunAsync($"line set {top} {parts[0]} --quantity 3 --change CN-1", engineer);
        await scene.RunAsync($"line remove {top} {parts[^1]} --change CN-1", engineer);
        await scene.RunAsync($"checkin {top} --change CN-1", engineer);
        await scene.Server.Client(engineer).Discussions.AddCommentAsync(
            new() { Object = new() { Number = "CN-1" }, Text = "Tried on two units. @admin, can you sign?" });
        await scene.RunAsync("change submit CN-1 --approver admin --approver quality", engineer);
        await scene.RunAsync("sandbox create trial");
        await UntilAsync("the task has come", async () =>
            (await scene.Admin.Tasks.ListWorkItemsAsync(new())).WorkItems.Count > 0);

        var pages = new Dictionary<string, string>
        {
            ["home"] = "/",
            ["browse"] = "/browse?folder=/Product",
            ["search"] = $"/search?text={top[..2]}",
            ["structure"] = $"/structure?number={top}&unit=100&change=CN-1",
            ["totals"] = $"/structure?number={top}&unit=99&tab=totals",
            ["compare"] = $"/structure?number={top}&change=CN-1&before-unit=99&tab=compare",
            ["new-change"] = "/change?number=CN-2",
            ["sandbox"] = "/sandbox?name=trial",
            ["iteration"] = $"/object?number={top}&revision=B&iteration=1",
            ["missing"] = $"/object?number={top}x",
        };
        void AddTabs(string name, string address, string tabs) => tabs.Split(' ').ToList()
            .ForEach(tab => pages[$"{name}-{tab}"] = $"{address}tab={tab}");

        "changes baselines views import sandboxes account".Split(' ').ToList()
            .ForEach(name => pages[name] = $"/{name}");
        AddTabs(
            "object", $"/object?number={parts[0]}&", "overview where-used history revisions reviews discussion access");
        AddTabs("change", "/change?number=CN-1&", "overview impact workflow files");
        AddTabs("admin", "/admin?", "people rules types approval templates audit-trail incidents integrations system");
        return pages;
    }
}
