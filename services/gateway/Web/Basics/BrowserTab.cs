using System.Text.Json;
using Microsoft.JSInterop;

namespace Plm.Gateway.Web.Basics;

/// <summary>What the browser says of itself as the app starts.</summary>
internal sealed record BrowserFacts(
    string Zone, int OffsetMinutes, bool IsDark, Dictionary<string, string> Preferences);

/// <summary>The app's scripts, and the preferences that the browser keeps for each user.</summary>
internal sealed class BrowserTab(IJSRuntime scripts, WebSession session)
{
    private Dictionary<string, string> _preferences = [];
    private IJSObjectReference? _app;

    public IJSObjectReference App => _app ?? throw new InvalidOperationException("The tab has not been started.");

    public async Task<BrowserFacts> StartAsync<T>(DotNetObjectReference<T> frame)
        where T : class
    {
        _app = await ImportAsync("app.js");
        var facts = await _app.InvokeAsync<BrowserFacts>("start", frame, session.User);
        _preferences = facts.Preferences;
        return facts;
    }

    public ValueTask<IJSObjectReference> ImportAsync(string name) =>
        scripts.InvokeAsync<IJSObjectReference>("import", $"./assets/{name}");

    /// <summary>The browser's storage is the user's to spoil, so what cannot be read counts as not set.</summary>
    public T? Recall<T>(string name)
    {
        try
        {
            return _preferences.TryGetValue(name, out var json) ? JsonSerializer.Deserialize<T>(json) : default;
        }
        catch (JsonException)
        {
            return default;
        }
    }

    public ValueTask RememberAsync<T>(string name, T value)
    {
        _preferences[name] = JsonSerializer.Serialize(value);
        return App.InvokeVoidAsync("remember", session.User, name, _preferences[name]);
    }
}
