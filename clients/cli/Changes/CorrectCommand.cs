using Plm.Cli.Structures;

namespace Plm.Cli.Changes;

internal static class CorrectCommand
{
    public static void AddTo(Command change) =>
        Verb.Add(change, "correct", "Give released revisions new ranges under a notice or task.", verb =>
        {
            var item = ChangeCommands.Item(verb);
            var objects = verb.Objects();
            var ranges = new EffectivityOptions(verb, "Where they will be effective,");
            var reason = verb.Text("--reason", "Why, for the history. By default the notice's title.");
            return async run =>
            {
                var given = ranges.Read(run)
                    ?? throw new UsageException("Give the ranges, as in --context TOP --serial 100-.");
                var answer = await run.Server.Changes.CorrectRangesAsync(new()
                {
                    Change = item(run),
                    Objects = { objects(run) },
                    Effectivity = given,
                    Reason = run[reason],
                });
                ChangeCommands.Print(run, answer.Change);
            };
        });
}
