using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Plm.Hooks.V1;
using Plm.Platform.Events;
using Serilog;

namespace Plm.Platform.Hooks;

/// <summary>Posts each webhook its events in order and at least once, signed as Standard Webhooks describes.</summary>
internal sealed class WebhookSender(ServiceModule module, Database database, Secrets secrets, ILogger log)
    : Worker(new Signal(), TimeSpan.FromSeconds(1), log)
{
    private const int Batch = 100;

    private static readonly TimeSpan PostTimeout = TimeSpan.FromSeconds(10);

    /// <summary>A replica that dies in a delivery holds the webhook no longer than this.</summary>
    private static readonly TimeSpan Lease = 2 * PostTimeout;

    /// <summary>The replica that stores the first webhook wakes at once, so the others can learn of it late.</summary>
    private static readonly TimeSpan UnusedInterval = TimeSpan.FromSeconds(10);

    private readonly HttpClient _http =
        new(new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false }) { Timeout = PostTimeout };

    private bool _isUsed;

    protected override TimeSpan Interval => _isUsed ? base.Interval : UnusedInterval;

    public static Webhook Read(Row row) => new()
    {
        Name = row.Text("name"),
        Url = row.Text("url"),
        Pattern = row.Text("pattern"),
        Position = row.Id("position"),
        Attempts = row.Get<int>("attempts"),
        Error = row.Text("error"),
    };

    public override void Dispose()
    {
        _http.Dispose();
        base.Dispose();
    }

    protected override async Task WorkAsync(Call call)
    {
        _isUsed = _isUsed
            || await database.PeekAsync(call, one => one.ScalarAsync<bool>($"SELECT EXISTS (SELECT FROM webhooks)"));
        if (!_isUsed)
        {
            return;
        }

        var due = await database.QueryAsync(
            call,
            $"""
            UPDATE webhooks SET due = now() + {Lease}, revision = revision + 1
            WHERE due <= now() AND position < (SELECT max(position) FROM events) RETURNING *
            """,
            row => (Hook: Read(row), Key: secrets.Unseal(row.Get<byte[]>("secret")), Revision: row.Id("revision")));

        // None waits for another. One that fails in our own database is taken up again when its lease runs out.
        foreach (var (hook, key, revision) in due)
        {
            _ = DeliverAsync(call, hook, key, revision);
        }
    }

    private async Task DeliverAsync(Call call, Webhook hook, byte[] key, long revision)
    {
        async Task<bool> UpdateAsync(Sql changes) => await database.QueryAsync(
            call, $"UPDATE webhooks SET {changes} WHERE name = {hook.Name} AND revision = {revision} RETURNING name",
            _ => true) is [_, ..];

        var pattern = new KeyPattern(hook.Pattern);
        var events = await database.PeekAsync(call, session =>
            EventLog.ReadAsync(session, module.Name, hook.Position, Batch));
        foreach (var logged in events.Where(one => pattern.Matches(one.Key)))
        {
            if (await PostAsync(hook, key, logged, call.Cancellation) is { } error)
            {
                await UpdateAsync(
                    $"""
                    attempts = attempts + 1, error = {error},
                    due = now() + least(300, power(2, least(attempts, 9))) * interval '1 s'
                    """);
                return;
            }

            if (!await UpdateAsync($"position = {logged.Position}, attempts = 0, error = '', due = now() + {Lease}"))
            {
                return;
            }
        }

        await UpdateAsync($"position = {events[^1].Position}, due = now()");
        Wake();
    }

    /// <summary>What went wrong, or null.</summary>
    private async Task<string?> PostAsync(Webhook hook, byte[] key, Event logged, CancellationToken cancellation)
    {
        var id = $"{module.Name}-{logged.Position}";
        var time = $"{DateTimeOffset.UtcNow.ToUnixTimeSeconds()}";
        var body = JsonSerializer.Serialize(CloudEvent.Of(logged), JsonSerializerOptions.Web);
        var signature = Convert.ToBase64String(HMACSHA256.HashData(key, Encoding.UTF8.GetBytes($"{id}.{time}.{body}")));
        using var request = new HttpRequestMessage(HttpMethod.Post, hook.Url)
        {
            Content = new StringContent(body, new MediaTypeHeaderValue("application/cloudevents+json")),
            Headers =
            {
                { "webhook-id", id },
                { "webhook-timestamp", time },
                { "webhook-signature", $"v1,{signature}" },
            },
        };
        try
        {
            using var answer = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
            return answer.IsSuccessStatusCode ? null : $"It answered {(int)answer.StatusCode}.";
        }
        catch (Exception failure) when (failure is HttpRequestException or TaskCanceledException)
        {
            return failure.Message;
        }
    }
}
