using Microsoft.AspNetCore.Components;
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

    private protected PlmClient Api => Session.Plm;
}
