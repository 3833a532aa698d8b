using Microsoft.AspNetCore.Components;
using MudBlazor;

namespace Plm.Gateway.Web.Controls;

/// <summary>A dialog's fields, and the write that its button makes.</summary>
public sealed record Form(string Title, string Verb, RenderFragment Fields, Func<Task> Run)
{
    public bool IsWide { get; init; }
}

internal static class Forms
{
    /// <summary>The dialog is no part of the page, so it stays whatever the page reads meanwhile.</summary>
    public static Task OpenAsync(this IDialogService dialogs, Form form) => dialogs.ShowAsync<FormDialog>(
        form.Title,
        new DialogParameters { [nameof(FormDialog.Of)] = form },
        new DialogOptions
        {
            FullWidth = true,
            MaxWidth = form.IsWide ? MaxWidth.Medium : MaxWidth.Small,
            CloseOnEscapeKey = true,
            BackdropClick = false,
        });
}
