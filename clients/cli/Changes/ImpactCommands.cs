using Plm.Change.V1;

namespace Plm.Cli.Changes;

/// <summary>What delegates do on a notice's release.</summary>
internal static class ImpactCommands
{
    public static void AddTo(Command change)
    {
        Verb.Add(change, "apply-to", "Have delegates apply a notice's results to objects on its release.", ApplyTo);
        Verb.Add(change, "apply-now", "Have delegates apply what they missed of a released notice.", ApplyNow);
        Verb.Add(change, "supports", "Say which baselines and delegates support a type of notice.", Supports);
    }

    private static Func<Run, Task> ApplyTo(Verb verb)
    {
        var item = ChangeCommands.Item(verb);
        var numbers = verb.Arguments("NUMBER", "The impacted objects' numbers.");
        var intent = verb.Choice<Intent>("--intent", "For results with none of their own");
        var remove = verb.Flag("--remove", "Leave them alone after all.");
        return async run =>
        {
            var answer = await run.Server.ChangeImpacts.SetObjectImpactsAsync(new()
            {
                Change = item(run),
                Objects = { ChangeCommands.Numbered(run[numbers]) },
                Intent = intent(run),
                Remove = run[remove],
            });
            ChangeCommands.Print(run, answer.Change);
        };
    }

    private static Func<Run, Task> ApplyNow(Verb verb)
    {
        var item = ChangeCommands.Item(verb);
        return async run =>
        {
            var answer = await run.Server.ChangeImpacts.ApplyObjectEffectsAsync(new() { Change = item(run) });
            ChangeCommands.Print(run, answer.Change);
        };
    }

    private static Func<Run, Task> Supports(Verb verb)
    {
        var type = verb.Text("--type", "The type of notice.");
        var change = verb.Text("--change", "A notice, for its type.");
        return async run =>
        {
            if ((run[type].Length > 0) == (run[change].Length > 0))
            {
                throw new UsageException("Give either --type or --change.");
            }

            var answer = await run.Server.ChangeImpacts.ListImpactSupportAsync(new()
            {
                Type = run[type],
                Change = run[change].Length > 0 ? new() { Number = run[change] } : null,
            });
            run.Table(answer, answer.Supports, "NAME,IS A,ACTS ON,SUPPORTED", one =>
            [
                one.Name, one.Delegate ? "delegate" : "kind of baseline", one.ImpactedType,
                one.Supported ? "yes" : "no",
            ]);
        };
    }
}
