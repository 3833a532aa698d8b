using Microsoft.Playwright;

namespace Plm.Tests.Web;

/// <summary>What a user does in the grid of the structure page.</summary>
internal static class GridSteps
{
    public static ILocator Grid(this Visitor user) => user.Page.Locator("[role=treegrid][data-ready]");

    public static ILocator Rows(this Visitor user) => user.Grid().Locator("tr[data-key]");

    /// <summary>Puts the cursor on a cell of the first row that has a cell with just that text.</summary>
    public static async Task ClickCellAsync(this Visitor user, string row, string column)
    {
        await user.Rows().First.WaitForAsync();
        var headings = await user.Grid().Locator("th").AllInnerTextsAsync();
        var index = headings.Select(heading => heading.Trim()).ToList().IndexOf(column);
        var cell = user.Rows().Filter(new() { Has = user.Page.GetByText(row, new() { Exact = true }) })
            .First.Locator("td").Nth(index);
        await cell.ClickAsync(new() { Position = new() { X = 3, Y = 16 } });
        await cell.And(user.Page.Locator(".cursor")).WaitForAsync();
    }

    public static async Task TypeInCellAsync(this Visitor user, string row, string column, string text)
    {
        await user.ClickCellAsync(row, column);
        await user.Page.Keyboard.TypeAsync(text);
        await user.Page.Keyboard.PressAsync("Enter");
    }

    public static Task PasteAsync(this Visitor user, string text) => user.Grid().EvaluateAsync(
        """
        (grid, text) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData('text/plain', text);
          grid.focus();
          grid.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
        }
        """,
        text);

    public static async Task AskForSerialAsync(this Visitor user, string serial, string bar = "Show")
    {
        var box = user.Page.GetByRole(AriaRole.Group, new() { Name = bar, Exact = true })
            .GetByLabel("Serial", new() { Exact = true });
        await box.FillAsync(serial);
        await box.PressAsync("Enter");
    }
}
