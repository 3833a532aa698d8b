using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Routing;
using Microsoft.AspNetCore.WebUtilities;
using Plm.Gateway.Web.Basics;

namespace Plm.Gateway.Web.Controls;

/// <summary>A page. All that it shows follows from its address, so every view can be linked to.</summary>
public abstract class Screen : Panel, IDisposable
{
    private volatile HashSet<string>? _followed;
    private Uri _address = null!;

    [Inject]
    private LiveUpdates Live { get; set; } = null!;

    private protected string this[string name] =>
        QueryHelpers.ParseQuery(_address.Query).GetValueOrDefault(name).FirstOrDefault() ?? "";

    public void Dispose()
    {
        Navigation.LocationChanged -= OnMoved;
        GC.SuppressFinalize(this);
    }

    protected override void OnInitialized()
    {
        _address = new(Navigation.Uri);
        Navigation.LocationChanged += OnMoved;
        Live.Concerns = logged => _followed is not { } numbers
            || logged.Subjects.Select(one => one.Number).Concat(logged.Details.Values).Any(numbers.Contains)
            || logged.Subjects.Any(one => numbers.Contains(one.Details.GetValueOrDefault("previous_number", "")));
    }

    /// <summary>From now on the page reads again only for events about these objects, and not for all.</summary>
    private protected void Follow(IEnumerable<string> numbers) =>
        _followed = numbers.Where(number => number.Length > 0).ToHashSet(StringComparer.OrdinalIgnoreCase);

    /// <summary>A page that is being left must not read the next one's address as its own.</summary>
    private void OnMoved(object? sender, LocationChangedEventArgs moved)
    {
        var next = new Uri(moved.Location);
        if (next.AbsolutePath == _address.AbsolutePath)
        {
            _address = next;
            StateHasChanged();
        }
    }
}
