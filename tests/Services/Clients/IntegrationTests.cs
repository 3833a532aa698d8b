using System.Globalization;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Plm.Client;
using Plm.Hooks.V1;
using Plm.Standalone.Local;

namespace Plm.Tests.Clients;

public sealed class IntegrationTests
{
    [Theory, BothWays]
    public async Task A_stream_shows_what_its_reader_may_read_and_resumes_from_a_position(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        var viewer = await scene.UserAsync("viewer", "viewers");
        await scene.CreateAsync("A", "Secret", "B");
        await scene.HideAsync("Secret");
        var start = (await scene.EventsAsync("versioning"))[^1].Position;
        async Task<Event> NextAsync(long after) =>
            await viewer.Client.WatchAsync(
                new() { Service = "versioning", Pattern = "*.checked-out.#", AfterPosition = after })
                    .FirstAsync(one => one.Subjects[0].Number.Contains(scene.Prefix)).AsTask().WaitAsync(Patience);

        var waiting = NextAsync(start);
        foreach (var number in "Secret A B".Split(' '))
        {
            await scene.CheckOutAsync(number);
        }

        var first = await waiting;
        Assert.Equal(
            ["A", "B"],
            new[] { first, await NextAsync(first.Position) }.Select(one => scene.Plain(one.Subjects.Single().Number)));
    }

    [Theory, BothWays]
    public async Task A_webhook_is_signed_retried_in_order_and_can_be_wound_back(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        var (address, received) = ($"http://127.0.0.1:{Ports.Pick()}/", new List<string>());
        using var listener = new HttpListener { Prefixes = { address } };
        listener.Start();
        var hook = new SetWebhookRequest
        {
            Service = "versioning",
            Name = scene["~erp"],
            Url = address,
            Pattern = "*.created.part",
        };
        var key = Convert.FromBase64String(
            (await scene.Admin.Webhooks.SetWebhookAsync(hook)).Secret["whsec_".Length..]);
        async Task<long> AnswerAsync(int status)
        {
            while (true)
            {
                var call = await listener.GetContextAsync().WaitAsync(Patience);
                var headers = call.Request.Headers;
                var body = await new StreamReader(call.Request.InputStream).ReadToEndAsync();
                var signed = Encoding.UTF8.GetBytes($"{headers["webhook-id"]}.{headers["webhook-timestamp"]}.{body}");
                Assert.Equal(
                    $"v1,{Convert.ToBase64String(HMACSHA256.HashData(key, signed))}", headers["webhook-signature"]);
                var data = JsonNode.Parse(body)["data"];
                call.Response.StatusCode = body.Contains(scene.Prefix) ? status : 200;
                call.Response.Close();
                if (body.Contains(scene.Prefix))
                {
                    received.Add(scene.Plain((string)data["subjects"][0]["number"]));
                    return long.Parse((string)data["position"], CultureInfo.InvariantCulture);
                }
            }
        }

        await scene.CreateAsync("A");
        await scene.CreateAsync("B");
        var first = await AnswerAsync(500);
        await AnswerAsync(200);
        await AnswerAsync(204);
        await scene.Admin.Webhooks.SetWebhookAsync(new(hook) { AfterPosition = first });
        await AnswerAsync(200);

        Assert.Equal(["A", "A", "B", "B"], received);
        Assert.Contains(address, await scene.RunAsync("webhook list versioning"));
        await scene.RunAsync("webhook remove versioning ~erp");
        await RefusedAsync(ErrorReason.InvalidField, scene.Admin.Webhooks.SetWebhookAsync(new(hook) { Url = "erp" }));
    }
}
