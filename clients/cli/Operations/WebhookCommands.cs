using Plm.Hooks.V1;

namespace Plm.Cli.Operations;

internal static class WebhookCommands
{
    public static void AddTo(Command root)
    {
        var webhook = Verb.Group(root, "webhook", "Addresses to which a service posts its events.");
        Verb.Add(webhook, "set", "Register one or change it, and print its signing secret.", verb =>
        {
            var service = Service(verb);
            var name = Name(verb);
            var url = verb.Text("--url", "Where to post.", required: true);
            var pattern = verb.Text("--pattern", "The keys, as change.released.#. By default all.");
            var after = verb.Number("--after", "Deliver from this position on.");
            var renew = verb.Flag("--new-secret", "Replace the secret.");
            return async run =>
            {
                var request = new SetWebhookRequest
                {
                    Service = run[service],
                    Name = run[name],
                    Url = run[url],
                    Pattern = run[pattern],
                    NewSecret = run[renew],
                };
                if (run[after] is { } position)
                {
                    request.AfterPosition = position;
                }

                var answer = await run.Server.Webhooks.SetWebhookAsync(request);
                run.Show(answer, () => run.Out.Line(answer.Secret));
            };
        });
        Verb.Add(webhook, "list", "List a service's, and how far each has got.", verb =>
        {
            var service = Service(verb);
            return async run =>
            {
                var answer = await run.Server.Webhooks.ListWebhooksAsync(new() { Service = run[service] });
                run.Table(
                    answer, answer.Webhooks, "NAME,URL,PATTERN,POSITION,FAILURES,ERROR",
                    one => [one.Name, one.Url, one.Pattern, one.Position, one.Attempts, one.Error]);
            };
        });
        Verb.Add(webhook, "remove", "Remove one.", verb =>
        {
            var service = Service(verb);
            var name = Name(verb);
            return async run =>
                run.Confirm(
                    await run.Server.Webhooks.DeleteWebhookAsync(new() { Service = run[service], Name = run[name] }),
                    "Removed.");
        });
    }

    private static Argument<string> Service(Verb verb) => verb.Argument("SERVICE", "The service whose events it gets.");

    private static Argument<string> Name(Verb verb) => verb.Argument("NAME", "The webhook's name.");
}
