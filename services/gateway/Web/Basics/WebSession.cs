using System.Net;
using Microsoft.AspNetCore.Components;
using MudBlazor;
using Plm.Client;

namespace Plm.Gateway.Web.Basics;

/// <summary>One open browser tab: its user, their client, and the way in which its pages read and write.</summary>
internal sealed class WebSession(PlmOptions options, NavigationManager navigation, ISnackbar snackbar) : IDisposable
{
    private PlmClient? _client;

    /// <summary>Something was written, so what is shown may be out of date.</summary>
    public event Action? Changed;

    public PlmClient Plm => _client ?? throw new InvalidOperationException("The session has not been opened.");

    public string User { get; private set; } = "";

    public bool IsAdministrator { get; private set; }

    /// <summary>The digest of the preview last shown of each review, by version id. A vote signs just that.</summary>
    public Dictionary<long, string> PreviewsShown { get; } = [];

    public static PlmClient Connect(PlmOptions options, string token)
    {
        var own = IPAddress.Parse(options.Listen);
        var listensEverywhere = own.Equals(IPAddress.Any) || own.Equals(IPAddress.IPv6Any);
        var address = listensEverywhere ? IPAddress.Loopback : own;
        return new(new($"http://{new IPEndPoint(address, options.GrpcPort)}"), token);
    }

    public async Task<string> OpenAsync(string token)
    {
        _client ??= Connect(options, token);
        var me = await Plm.Directory.GetUserAsync(new());
        IsAdministrator = me.Principals.Contains("group:administrators");
        return User = me.User.Name;
    }

    /// <summary>Returns the refusal, if there is one. A session that has ended leads to the sign-in page.</summary>
    public async Task<PlmException?> TryAsync(Func<Task> work)
    {
        try
        {
            await work();
            return null;
        }
        catch (PlmException refusal)
        {
            if (refusal.Reason == ErrorReason.NotSignedIn)
            {
                navigation.NavigateTo(Links.SignIn(new Uri(navigation.Uri).PathAndQuery), forceLoad: true);
            }

            return refusal;
        }
    }

    /// <summary>The same for a write. Even one that is refused may have found that the page is out of date.</summary>
    public async Task<PlmException?> WriteAsync(Func<Task> write)
    {
        var refusal = await TryAsync(write);
        Changed?.Invoke();
        return refusal;
    }

    public void Tell(string message, Severity severity = Severity.Normal) => snackbar.Add(message, severity, shown =>
    {
        shown.RequireInteraction = severity != Severity.Normal;
        shown.ShowTransitionDuration = shown.HideTransitionDuration = 0;
    });

    public void Dispose() => _client?.Dispose();
}
