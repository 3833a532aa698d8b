using Microsoft.Playwright;

namespace Plm.Tests.Web;

[Collection(typeof(InBrowser))]
public sealed class WorkbenchTests(Browser browser)
{
    [Fact]
    public async Task A_hundred_thousand_lines_are_scrolled_and_searched_with_few_rows_in_the_browser()
    {
        var scene = await Scene.OnAsync();
        var lines = from level in Enumerable.Range(0, 5)
                    from parent in Enumerable.Range(0, level == 0 ? 1 : 10)
                    from child in Enumerable.Range(0, 10)
                    select $"L{level}-{parent} L{level + 1}-{child} 1";
        await scene.ImportAsync([.. lines, "L0-0 Needle 1"]);
        await using var ann = await browser.SignInAsync(scene, "ann", "viewers");

        await ann.GoAsync("/structure?number=~L0-0");
        await ann.SeeAsync("111,111 lines");
        await ann.FillAsync(("Find in the structure", "needle"));
        await ann.SeeAsync("1 of 1");
        await ann.Grid().Locator("[aria-selected=true]", new() { HasText = "Needle" }).WaitForAsync();
        Assert.InRange(await ann.Rows().CountAsync(), 10, 100);

        await ann.Grid().PressAsync("Home");
        await ann.Rows().Filter(new() { HasText = "L1-0" }).WaitForAsync();
        await ann.Page.Locator(".tree").EvaluateAsync("frame => frame.scrollTop = 32 * 55556");
        await ann.Rows().Filter(new() { HasText = "L1-5" }).WaitForAsync();
        Assert.InRange(await ann.Rows().CountAsync(), 10, 100);

        await ann.PressAsync("Collapse all");
        await ann.PressAsync("Expand ~L1-9");
        await Assertions.Expect(ann.Rows()).ToHaveCountAsync(22, new() { Timeout = Visitor.Wait });
    }

    [Fact]
    public async Task A_part_is_replaced_on_its_line_by_keys_and_a_look_up_and_that_is_undone()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 4", "A C 1", "Other Newer 1");
        await using var ann = await browser.SignInAsync(scene, "ann", "engineers");
        await ann.GoAsync("/structure?number=~A");
        await ann.ClickCellAsync(scene["~A"], "Name");

        await ann.Page.Keyboard.PressAsync("ArrowDown");
        await ann.Page.Keyboard.PressAsync("ArrowLeft");
        await ann.Page.Keyboard.PressAsync("F2");
        await ann.AwaitDialogAsync();
        await ann.Dialog.GetByLabel("New part").First.FillAsync(scene["~New"]);
        await ann.Page.GetByRole(AriaRole.Option, new() { Name = scene["~Newer"] }).ClickAsync();
        await ann.ConfirmAsync();
        await ann.SeeAsync("~B ~Newer");
        await ann.InspectAsync("replaced");
        await ann.TypeInCellAsync(scene["~C"], "Quantity", "9");
        await ann.SeeAsync("2 lines changed");
        await ann.PressAsync("Undo");
        await ann.SeeAsync("1 line changed");
        await ann.ActAsync("Check in");

        Assert.Equal("A/A.2 Newer/A.1*4 C/A.1", await scene.BomAsync("A"));
    }

    [Fact]
    public async Task A_list_takes_what_is_picked_and_not_the_keys_that_found_it_and_the_grid_gets_the_keys_back()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1", "Other Spare 1", "Other Twin 1");
        await using var ann = await browser.SignInAsync(scene, "ann", "engineers");
        await ann.GoAsync("/structure?number=~A");
        await ann.ClickCellAsync(scene["~B"], "Name");
        await ann.BeginAsync("Edit the line");
        var box = ann.Dialog.Locator(".look-ups input").First;
        var chips = ann.Dialog.Locator(".token");

        await box.PressSequentiallyAsync(scene["~Spa"], new() { Delay = 60 });
        await ann.Page.GetByRole(AriaRole.Option, new() { Name = scene["~Spare"] }).ClickAsync();
        await chips.First.WaitForAsync();
        await box.PressSequentiallyAsync(scene["~Twi"], new() { Delay = 60 });
        await Assertions.Expect(ann.Page.GetByRole(AriaRole.Option))
            .ToHaveTextAsync([scene["~Twin ~Twin"]], new() { Timeout = Visitor.Wait });
        await box.PressAsync("Enter");
        await Assertions.Expect(chips)
            .ToHaveTextAsync([scene["~Spare"], scene["~Twin"]], new() { Timeout = Visitor.Wait });
        await ann.ConfirmAsync();
        await ann.SeeAsync("1 line changed");

        await ann.Page.EvaluateAsync("document.activeElement.blur()");
        await ann.Page.Keyboard.PressAsync("Control+z");
        await ann.SeeAsync("Undid the edit of ~B");
    }

    [Fact]
    public async Task A_double_click_on_Remove_takes_one_line()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1", "A C 1", "A D 1");
        await using var ann = await browser.SignInAsync(scene, "ann", "engineers");
        await ann.GoAsync("/structure?number=~A");
        await ann.ClickCellAsync(scene["~B"], "Name");

        await ann.Page.GetByRole(AriaRole.Button, new() { Name = "Remove", Exact = true })
            .DblClickAsync(new() { Delay = 100 });
        await ann.ActAsync("Check in");

        Assert.Equal("A/A.2 C/A.1 D/A.1", await scene.BomAsync("A"));
    }

    [Fact]
    public async Task Columns_and_their_widths_are_remembered_and_a_colleagues_edit_shows_by_itself()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 10", "A C 9");
        await using var ann = await browser.SignInAsync(scene, "ann", "viewers");
        await ann.GoAsync("/structure?number=~A");
        await ann.ActAsync("Columns", ("Fitted", "yes"), ("Designators", "no"));
        var handle = await ann.Grid().Locator("th.name .resizer").BoundingBoxAsync();
        await ann.Page.Mouse.MoveAsync(handle.X + 3, handle.Y + 3);
        await ann.Page.Mouse.DownAsync();
        await ann.Page.Mouse.MoveAsync(handle.X + 153, handle.Y + 3);
        await ann.Page.Mouse.UpAsync();
        await ann.Page.WaitForFunctionAsync("() => JSON.stringify(localStorage).includes('widths')");
        var width = await ann.Grid().Locator("col").Nth(1).GetAttributeAsync("style");

        await ann.Page.ReloadAsync();
        await ann.SeeAsync("Fitted");
        await ann.MissAsync("Designators");
        Assert.StartsWith(await ann.Grid().Locator("col").Nth(1).GetAttributeAsync("style"), width);
        await ann.PressAsync("Quantity");
        await ann.Rows().Nth(1).Filter(new() { HasText = scene["~C"] }).WaitForAsync();

        await scene.RunAsync("checkout ~A");
        await scene.RunAsync("line set ~A ~C --quantity 77");
        await scene.RunAsync("checkin ~A");
        await ann.SeeAsync("77 ea");
    }
}
