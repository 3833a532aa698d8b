using Microsoft.AspNetCore.Components;
using MudBlazor;
using Plm.Client;
using Plm.Gateway.Web.Basics;

namespace Plm.Gateway.Web.Controls;

/// <summary>A part of a page that calls the API.</summary>
public abstract class Panel : ComponentBase
{
    [Inject]
    private protected WebSession Session { get; set; } = null!;

    [Inject]
    private protected NavigationManager Navigation { get; set; } = null!;

    [Inject]
    private protected Lookups Find { get; set; } = null!;

    [Inject]
    private protected IDialogService Dialogs { get; set; } = null!;

    private protected PlmClient Api => Session.Plm;

    private protected UserClock Clock => Session.Clock;

    /// <summary>Changes one parameter of the address. An empty value takes it out.</summary>
    private protected void SetInAddress(string name, string value) =>
        Navigation.NavigateTo(Navigation.GetUriWithQueryParameter(name, Optional.Text(value)));
}
