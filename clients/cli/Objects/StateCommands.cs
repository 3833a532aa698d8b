namespace Plm.Cli.Objects;

internal static class StateCommands
{
    public static void AddTo(Command root)
    {
        var state = Verb.Group(root, "state", "Life-cycle states.");
        Verb.Add(state, "set", "Set the state of all the objects, or of none.", verb =>
        {
            var (target, objects) = (verb.Argument("STATE", "Such as released."), verb.Objects());
            var recursive = verb.Flag("--recursive", "Include the latest version of everything below them.");
            return async run =>
            {
                var answer = await run.Server.Lifecycle.SetStateAsync(
                    new() { State = run[target], Objects = { objects(run) }, Recursive = run[recursive] });
                run.Confirm(answer, $"Set {Terminal.Count(answer.Objects.Count, "version")} to {run[target]}.");
            };
        });
        Verb.Add(state, "history", "List the states that a version has been in.", verb =>
        {
            var reference = verb.Object();
            return async run =>
            {
                var answer = await run.Server.Lifecycle.ListHistoryAsync(new() { Object = reference(run) });
                run.Table(answer, answer.Entries, "TIME,STATE,BY,CAUSE", entry =>
                    [entry.Time, entry.State, entry.Actor, entry.Cause]);
            };
        });
    }
}
