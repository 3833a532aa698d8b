using System.Collections.Concurrent;
using System.Net;
using System.Text.Json.Nodes;
using Google.Protobuf;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Plm.Hooks;
using Plm.Hooks.V1;

namespace Plm.Recorder;

/// <summary>A customer's guard and webhook on loopback, which note what the server sends them.</summary>
internal sealed class TourHooks : IAsyncDisposable
{
    /// <summary>The guard vetoes whatever concerns an object with this number.</summary>
    private const string Vetoed = "VETO";

    private static readonly JsonFormatter Formatter =
        new(JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true));

    private readonly TaskCompletionSource _delivered = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly HookServer _guard;
    private readonly WebApplication _webhook;

    public TourHooks()
    {
        _guard = new() { Guard = GuardAsync };
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        _webhook = builder.Build();
        _webhook.Run(ReceiveAsync);
    }

    public ConcurrentBag<Fact> Facts { get; } = [];

    public string GuardAddress => _guard.Address;

    public string WebhookAddress => _webhook.Urls.Single();

    public Task FirstDelivery => _delivered.Task;

    public Task StartAsync() => Task.WhenAll(_guard.StartAsync(), _webhook.StartAsync());

    public async ValueTask DisposeAsync()
    {
        await _guard.DisposeAsync();
        await _webhook.DisposeAsync();
    }

    private Task<GuardResponse> GuardAsync(GuardRequest request)
    {
        Note($"guarded event {request.Event}", EventClaims.Of(JsonNode.Parse(Formatter.Format(request))!));
        var isVetoed = request.Objects.Any(one => one.Subject.Number == Vetoed);
        return Task.FromResult(new GuardResponse { Veto = isVetoed ? "The tour's guard says no." : "" });
    }

    private async Task ReceiveAsync(HttpContext http)
    {
        var body = await JsonNode.ParseAsync(http.Request.Body);
        var headers = http.Request.Headers.Keys.Where(name => name.StartsWith("webhook-", StringComparison.Ordinal));
        Note("webhook", [.. EventClaims.Of(body!), .. headers.Select(name => $"header {name}")]);
        _delivered.TrySetResult();
    }

    private void Note(string subject, IEnumerable<string> claims)
    {
        foreach (var claim in claims)
        {
            Facts.Add(new(subject, claim));
        }
    }
}
