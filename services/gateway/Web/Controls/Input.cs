using Microsoft.AspNetCore.Components;

namespace Plm.Gateway.Web.Controls;

/// <summary>A labelled control of a form.</summary>
public abstract class Input : Panel
{
    [Parameter, EditorRequired]
    public string Label { get; set; } = "";

    /// <summary>What no value means, or an example.</summary>
    [Parameter]
    public string? Hint { get; set; }

    /// <summary>A sentence below the control.</summary>
    [Parameter]
    public string? Help { get; set; }

    [Parameter]
    public bool Required { get; set; }

    [CascadingParameter]
    private protected FormDialog? Dialog { get; set; }

    /// <summary>A dialog's fields are bound to the page that opened it, which cannot draw the dialog again.</summary>
    private protected async Task ReportAsync<T>(EventCallback<T> changed, T value)
    {
        var reporting = changed.InvokeAsync(value);
        Dialog?.Refresh();
        await reporting;
    }
}
