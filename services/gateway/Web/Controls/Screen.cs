using Microsoft.AspNetCore.Components.Routing;
using Microsoft.AspNetCore.WebUtilities;

namespace Plm.Gateway.Web.Controls;

/// <summary>A page. All that it shows follows from its address, so every view can be linked to.</summary>
public abstract class Screen : Panel, IDisposable
{
    private protected string this[string name] =>
        QueryHelpers.ParseQuery(new Uri(Navigation.Uri).Query).GetValueOrDefault(name).FirstOrDefault() ?? "";

    public void Dispose()
    {
        Navigation.LocationChanged -= OnMoved;
        GC.SuppressFinalize(this);
    }

    protected override void OnInitialized() => Navigation.LocationChanged += OnMoved;

    private void OnMoved(object? sender, LocationChangedEventArgs moved) => StateHasChanged();
}
