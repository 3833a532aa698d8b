using Microsoft.JSInterop;

namespace Plm.Gateway.Web.Workbench;

/// <summary>Turns the keys and clicks that grid.js reports into moves of the cursor and edits of lines.</summary>
public sealed class GridInput(BomWorkbench bench)
{
    private const int RowsPerPage = 15;

    private (GridRow Row, GridColumn Column)? _editing;

    public GridRow? Selected => bench.Tree.Find(View.SelectedKey);

    public GridColumn Column => bench.Columns.FirstOrDefault(one => one.Key == View.SelectedColumn, GridColumn.Number);

    /// <summary>
    /// What a new or pasted line goes into: the selected assembly, or the one that the selected part is in.
    /// </summary>
    public GridRow Assembly => Selected switch
    {
        null => bench.Tree.Top,
        { Children.Count: 0, Parent: { } parent } => parent,
        var selected => selected,
    };

    private GridView View => bench.View;

    /// <summary>The selected row, if it is a line that could be edited.</summary>
    private GridRow? Line =>
        Selected is { Parent: not null, IsRemoved: false, Row.Restricted: false } line ? line : null;

    [JSInvokable]
    public Task SelectAsync(string key, int column, bool folds)
    {
        if (!long.TryParse(key, out var parsed) || bench.Tree.Find(parsed) is not { } row)
        {
            return Task.CompletedTask;
        }

        View.SelectedKey = row.Key;
        View.SelectedColumn = (bench.Columns.ElementAtOrDefault(column) ?? GridColumn.Number).Key;
        if (folds)
        {
            View.Fold(row, !View.IsFolded(row));
        }

        return bench.ShowAsync(arranges: folds, reveals: false);
    }

    [JSInvokable]
    public async Task PressAsync(string key)
    {
        switch (key)
        {
            case "Undo":
                await bench.Actions.UndoAsync();
                await bench.Settled();
                break;
            case "Delete" when Line is { } line && await bench.Actions.MayEditAsync(line.Parent):
                await bench.Actions.RemoveAsync(line);
                await bench.Settled();
                break;
            case "Insert" when await bench.Actions.MayEditAsync(Assembly):
                await bench.Actions.AddAsync(Assembly);
                break;
            case "Escape" or " ":
                View.ShowsPanel = key == " " && !View.ShowsPanel;
                await bench.ShowAsync(arranges: false, reveals: false);
                break;
            default:
                await bench.ShowAsync(arranges: Move(key), reveals: true);
                break;
        }
    }

    /// <summary>Returns the cell's value, or null if nothing is to be typed into it.</summary>
    [JSInvokable]
    public async Task<string?> BeginEditAsync(string cause)
    {
        _editing = null;
        if (Column.Set is null)
        {
            await OpenAsync(cause);
            return null;
        }

        if (Line is not { } line || !await bench.Actions.MayEditAsync(line.Parent))
        {
            return null;
        }

        _editing = (line, Column);
        await bench.ShowAsync(arranges: false, reveals: true);
        return Column.Text(line.Row);
    }

    [JSInvokable]
    public async Task EndEditAsync(string typed, string move)
    {
        if (_editing is not var (row, column))
        {
            return;
        }

        _editing = null;
        var isTaken = typed.Trim() == column.Text(row.Row) || await bench.Actions.SetAsync(row, column, typed);
        await bench.Settled();
        if (isTaken && move != "none")
        {
            await bench.ShowAsync(arranges: Move(move), reveals: true);
        }
    }

    /// <summary>The text is null when it is too long to send.</summary>
    [JSInvokable]
    public async Task PasteAsync(string? text)
    {
        if (text?.Trim() == "")
        {
            return;
        }

        var isOneCell = text is not null && text.TrimEnd('\r', '\n').IndexOfAny(['\t', '\n']) < 0;
        if (isOneCell && Column.Set is not null)
        {
            await BeginEditAsync("typing");
            await EndEditAsync(text!.Trim(), "none");
        }
        else if (await bench.Actions.MayEditAsync(Assembly))
        {
            await bench.Actions.PasteAsync(Assembly, text ?? "");
        }
    }

    [JSInvokable]
    public Task ResizeAsync(int column, int width) =>
        bench.Columns.ElementAtOrDefault(column) is { } resized
            ? bench.ResizeAsync(resized, width)
            : Task.CompletedTask;

    /// <summary>Enter opens the part. On its number, F2 and a double click replace it.</summary>
    private async Task OpenAsync(string cause)
    {
        if (cause == "Enter" && Selected is { Row.Restricted: false } selected)
        {
            bench.Open(selected);
        }
        else if (cause == "F2" && Line is { IsResolved: true } or { Row.Unresolved: true }
            && await bench.Actions.MayEditAsync(Line!.Parent))
        {
            await (Column == GridColumn.Number ? bench.Actions.ReplaceAsync(Line) : bench.Actions.EditAsync(Line));
        }
    }

    /// <summary>Returns whether it folded or unfolded a row.</summary>
    private bool Move(string key)
    {
        var row = Selected ?? bench.Tree.Top;
        var column = bench.Columns.ToList().IndexOf(Column);
        var folds = key == "ArrowLeft";
        if (key is "ArrowLeft" or "ArrowRight" && column == 0 && row.Children.Count > 0 && View.IsFolded(row) != folds)
        {
            View.Fold(row, folds);
            return true;
        }

        var index = Selected is null ? -1 : View.Visible.IndexOf(row);
        var next = key switch
        {
            "ArrowUp" => index - 1,
            "ArrowDown" => index + 1,
            "PageUp" => index - RowsPerPage,
            "PageDown" => index + RowsPerPage,
            "Home" => 0,
            "End" => View.Visible.Count - 1,
            "ArrowLeft" when column == 0 && row.Parent is { } parent => View.Visible.IndexOf(parent),
            _ => index,
        };
        var sideways = key switch { "ArrowLeft" => -1, "ArrowRight" => 1, _ => 0 };
        View.SelectedKey = View.Visible[Math.Clamp(next, 0, View.Visible.Count - 1)].Key;
        View.SelectedColumn = bench.Columns[Math.Clamp(column + sideways, 0, bench.Columns.Count - 1)].Key;
        return false;
    }
}
