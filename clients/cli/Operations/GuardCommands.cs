using Plm.Hooks.V1;

namespace Plm.Cli.Operations;

internal static class GuardCommands
{
    public static void AddTo(Command root)
    {
        var guard = Verb.Group(root, "guard", "Servers of your own that can veto writes.");
        Verb.Add(guard, "set", "Register a guard, or replace it.", verb =>
        {
            var service = Service(verb);
            var name = verb.Argument("NAME", "The guard's name.");
            var address = verb.Text("--address", "Where it serves plm.hooks.v1.GuardService.", required: true);
            var events = verb.Texts("--event", "An event to guard.");
            var deadline = verb.Number("--deadline-ms", "How long it may take. By default 5000.");
            var optional = verb.Flag("--optional", "Let writes go on while it gives no answer.");
            return async run =>
            {
                var given = new Guard
                {
                    Name = run[name],
                    Address = run[address],
                    Events = { run[events] },
                    DeadlineMs = int.CreateSaturating(run[deadline] ?? 0),
                    Optional = run[optional],
                };
                run.Confirm(
                    await run.Server.Guards.SetGuardAsync(new() { Service = run[service], Guard = given }),
                    "Registered.");
            };
        });
        Verb.Add(guard, "list", "List a service's guards.", verb =>
        {
            var service = Service(verb);
            return async run =>
            {
                var answer = await run.Server.Guards.ListGuardsAsync(new() { Service = run[service] });
                run.Table(answer, answer.Guards, "NAME,EVENTS,ADDRESS,OPTIONAL", g =>
                    [g.Name, g.Events, g.BuiltIn ? "(built in)" : g.Address, g.Optional]);
                run.Tell($"Events that can be guarded: {string.Join(", ", answer.Events.DefaultIfEmpty("none"))}.");
            };
        });
        Verb.Add(guard, "remove", "Remove a guard.", verb =>
        {
            var service = Service(verb);
            var name = verb.Argument("NAME", "The guard's name.");
            return async run => run.Confirm(
                await run.Server.Guards.DeleteGuardAsync(new() { Service = run[service], Name = run[name] }),
                "Removed.");
        });
    }

    private static Argument<string> Service(Verb verb) =>
        verb.Argument("SERVICE", "The service whose writes it guards.");
}
