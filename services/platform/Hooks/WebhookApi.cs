using System.Security.Cryptography;
using Grpc.Core;
using Plm.Hooks.V1;
using Plm.Platform.Events;
using Plm.Platform.Text;

namespace Plm.Platform.Hooks;

internal sealed class WebhookApi(ServiceModule module, Database database, Secrets secrets, WebhookSender sender)
    : WebhookService.WebhookServiceBase
{
    public override async Task<SetWebhookResponse> SetWebhook(SetWebhookRequest request, ServerCallContext context)
    {
        var call = module.Admit(request.Service, context);
        var name = Names.Key("the name", request.Name);
        _ = new KeyPattern(request.Pattern);
        if (!Uri.TryCreate(request.Url, UriKind.Absolute, out var url)
            || url is not { Scheme: "http" or "https", UserInfo: "" })
        {
            throw Refuse.Field("the URL", "an http or https address without a password", request.Url);
        }

        var end = await EventLog.EndAsync(database, call);
        long? position = request.HasAfterPosition ? request.AfterPosition : null;
        if (position < 0 || position > end)
        {
            throw Refuse.Field("after_position", $"from 0 to {end}", $"{position}");
        }

        return await database.WriteOnceAsync(call, request, async session =>
        {
            var secret = secrets.Seal(RandomNumberGenerator.GetBytes(32));

            // A delivery that is under way finds the revision changed, and leaves the new position alone.
            var stored = await session.ScalarAsync<byte[]>($"""
                INSERT INTO webhooks (name, url, pattern, secret, position)
                VALUES ({name}, {url.AbsoluteUri}, {request.Pattern}, {secret}, {position ?? end})
                ON CONFLICT (name) DO UPDATE SET url = excluded.url, pattern = excluded.pattern, attempts = 0,
                  error = '', due = now(), revision = webhooks.revision + 1,
                  position = coalesce({position}::bigint, webhooks.position),
                  secret = CASE WHEN {request.NewSecret} THEN excluded.secret ELSE webhooks.secret END
                RETURNING secret
                """);
            await session.LogAsync("set", "webhook", name);
            session.AfterCommit(sender.Wake);
            return new SetWebhookResponse { Secret = $"whsec_{Convert.ToBase64String(secrets.Unseal(stored!))}" };
        });
    }

    public override async Task<ListWebhooksResponse> ListWebhooks(
        ListWebhooksRequest request, ServerCallContext context)
    {
        var call = module.Admit(request.Service, context);
        var webhooks = await database.QueryAsync(call, $"SELECT * FROM webhooks ORDER BY name", WebhookSender.Read);
        return new() { Webhooks = { webhooks } };
    }

    public override Task<DeleteWebhookResponse> DeleteWebhook(
        DeleteWebhookRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(module.Admit(request.Service, context), request, async session =>
        {
            if (await session.ExecuteAsync($"DELETE FROM webhooks WHERE name = {request.Name}") == 0)
            {
                throw Refuse.NotFound("webhook", request.Name);
            }

            await session.LogAsync("deleted", "webhook", request.Name);
            return new DeleteWebhookResponse();
        });
}
