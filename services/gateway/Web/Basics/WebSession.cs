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

    /// <summary>What the page's plain forms must send along, to show that they are our own.</summary>
    public string FormToken { get; set; } = "";

    public UserClock Clock { get; set; } = new(TimeZoneInfo.Utc);

    /// <summary>For each type that the user may create, the folder that is offered first.</summary>
    public IReadOnlyDictionary<string, string> FirstFolders { get; private set; } = new Dictionary<string, string>();

    /// <summary>When the pages last began to read again.</summary>
    public DateTimeOffset LastRefresh { get; private set; }

    public static PlmClient Connect(PlmOptions options, string token)
    {
        var own = IPAddress.Parse(options.Listen);
        var listensEverywhere = own.Equals(IPAddress.Any) || own.Equals(IPAddress.IPv6Any);
        var address = listensEverywhere ? IPAddress.Loopback : own;
        return new(new($"http://{new IPEndPoint(address, options.GrpcPort)}"), token);
    }

    public async Task OpenAsync(string token)
    {
        _client ??= Connect(options, token);
        var me = await Plm.Directory.GetUserAsync(new());
        IsAdministrator = me.User.Name == "admin" || me.Principals.Contains("group:administrators");
        User = me.User.Name;

        // BOMs can be read while the lifecycle service is down.
        await TryAsync(async () =>
            FirstFolders = (await Plm.Offers.ListActionsAsync(new() { FindFolders = true })).FirstFolders);
    }

    public bool MayCreate(string type) => FirstFolders.ContainsKey(type);

    public void Refresh()
    {
        LastRefresh = DateTimeOffset.UtcNow;
        Changed?.Invoke();
    }

    /// <summary>Returns the refusal, if there is one. A session that has ended leads to the sign-in page.</summary>
    public async Task<PlmException?> TryAsync(Func<Task> work)
    {
        try
        {
            await work();
            return null;
        }
        catch (RefusalException refusal)
        {
            return new(refusal.ToRpcException());
        }
        catch (PlmException refusal)
        {
            // A wrong password for a signature is refused for the same reason, and leaves the session as it was.
            if (refusal.Reason == ErrorReason.NotSignedIn && await HasEndedAsync())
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

        // A server that is short of room is not helped by reading the page again.
        if (refusal?.Reason is not (ErrorReason.Unavailable or ErrorReason.LimitExceeded))
        {
            Refresh();
        }

        return refusal;
    }

    /// <summary>For a write with no form to show its refusal in. True if it was done.</summary>
    public async Task<bool> WriteOrTellAsync(Func<Task> write)
    {
        var refusal = await WriteAsync(write);
        if (refusal is not null)
        {
            Tell(refusal.Message, Severity.Error);
        }

        return refusal is null;
    }

    /// <summary>A warning or an error stays until it is closed.</summary>
    public void Tell(string message, Severity severity = Severity.Normal) =>
        snackbar.Add(Clock.Localize(message), severity, shown =>
        {
            shown.RequireInteraction = severity != Severity.Normal;
            shown.ShowTransitionDuration = shown.HideTransitionDuration = 0;
        });

    public void Warn(IEnumerable<string> warnings)
    {
        var all = warnings.ToList();
        if (all.Count > 0)
        {
            Tell(string.Join('\n', all.Count == 1 ? all : all.Select(one => $"• {one}")), Severity.Warning);
        }
    }

    public void Dispose() => _client?.Dispose();

    private async Task<bool> HasEndedAsync()
    {
        try
        {
            await Plm.Directory.GetUserAsync(new());
            return false;
        }
        catch (PlmException refusal)
        {
            return refusal.Reason == ErrorReason.NotSignedIn;
        }
    }
}
