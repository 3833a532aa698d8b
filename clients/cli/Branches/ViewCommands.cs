using Plm.Cli.Objects;
using Plm.Cli.Structures;
using Plm.Versioning.V1;

namespace Plm.Cli.Branches;

internal static class ViewCommands
{
    public static void AddTo(Command root)
    {
        var view = Verb.Group(root, "view", "Views, such as Design and Manufacturing, and the versions in them.");
        Verb.Add(view, "list", "List views with those above and below them.", verb =>
        {
            var names = verb.Arguments("VIEW", "Only these.", optional: true);
            var roots = verb.Flag("--roots", "Only the topmost.");
            return async run =>
            {
                var answer = await run.Server.Views.ListViewsAsync(
                    new() { Names = { run[names] }, OnlyRoots = run[roots] });
                run.Table(answer, answer.Views, "VIEW,ABOVE IT,CHILDREN,ALL BELOW IT", one =>
                    [one.Name, one.Ancestors, one.Children, one.Descendants]);
            };
        });
        Verb.Add(view, "create", "Add a view.", verb =>
        {
            var name = verb.Argument("VIEW", "Its name.");
            var parent = verb.Text("--parent", "The view above it.");
            var child = verb.Text("--above", "A child of the parent, which goes below it.");
            var all = verb.Flag("--above-all", "Put all the parent's children below it.");
            return async run => run.Confirm(
                await run.Server.Views.CreateViewAsync(
                    new() { Name = run[name], Parent = run[parent], Child = run[child], AboveAllChildren = run[all] }),
                "Created.");
        });
        Verb.Add(view, "rename", "Give a view another name. Its versions and its past follow.", verb =>
        {
            var name = verb.Argument("VIEW", "Its present name.");
            var newName = verb.Argument("NAME", "Its new name.");
            return async run => run.Confirm(
                await run.Server.Views.RenameViewAsync(new() { View = run[name], Name = run[newName] }), "Renamed.");
        });
        Verb.Add(view, "delete", "Delete a view that has no versions. Its children go to its parent.", verb =>
        {
            var name = verb.Argument("VIEW", "Its name.");
            return async run =>
                run.Confirm(await run.Server.Views.DeleteViewAsync(new() { View = run[name] }), "Deleted.");
        });
        Verb.Add(view, "relate", "Say where one view stands to another.", verb =>
        {
            var one = verb.Argument("VIEW", "A view.");
            var other = verb.Argument("OTHER", "Another.");
            return async run =>
            {
                var answer = await run.Server.Views.RelateViewsAsync(new() { View = run[one], Other = run[other] });
                var place = answer switch
                {
                    { Above: true } => "above",
                    { Below: true } => "below",
                    { SameTree: true } => "in the tree of",
                    _ => "apart from",
                };
                run.Show(answer, () => run.Out.Line($"{run[other]} is {place} {run[one]}."));
            };
        });
        Verb.Add(view, "eligible", "List the views that a version can be branched into.", verb =>
        {
            var reference = verb.Object();
            return async run =>
            {
                var answer = await run.Server.Views.ListEligibleViewsAsync(new() { Object = reference(run) });
                run.Table(answer, answer.Views, "VIEW", name => [name]);
            };
        });
        Verb.Add(view, "branch", "Make new view versions, such as B.A from B.", Branch);
        Verb.Add(view, "outdated", "List the view versions whose upstream has moved on, and how.", Outdated);
    }

    private static Func<Run, Task> Branch(Verb verb)
    {
        var view = verb.Argument("VIEW", "The view to branch into.");
        var objects = verb.Objects();
        var start = verb.Text("--from", "What to start from. By default both, merged.")
            .AcceptOnlyFromAmong("merged", "upstream", "previous");
        var choices = verb.Pairs(
            "--choose", "KEY=ours keeps the view's side, and KEY=theirs upstream's. * is the rest.");
        var noRanges = verb.Flag("--no-ranges", "Do not plan them for the ranges of their upstream revisions.");
        var dryRun = verb.Flag("--dry-run", "Change nothing.");
        return async run =>
        {
            var answer = await run.Server.Views.CreateViewVersionsAsync(new()
            {
                View = run[view],
                Objects = { objects(run) },
                Start = run.Has(start) ? Enum.Parse<ViewStart>(run[start], ignoreCase: true) : ViewStart.Merged,
                Choices = { choices(run) },
                WithoutRanges = run[noRanges],
                DryRun = run[dryRun],
            });
            ObjectCommands.List(run, answer, answer.Objects);
            SandboxWorkCommands.TellObstacles(run, answer.Conflicts, []);
        };
    }

    private static Func<Run, Task> Outdated(Verb verb)
    {
        var view = verb.Argument("VIEW", "Only in this view.", optional: true);
        return async run =>
        {
            var all = await Pages.CollectAsync(
                new ListOutOfDateRequest { View = run[view] }, run.Server.Views.ListOutOfDateAsync,
                page => page.Versions);
            run.Show(new ListOutOfDateResponse { Versions = { all } }, () => all.ForEach(one =>
            {
                var upstream = one.Upstream is { } now
                    ? $"{now.IterationLabel} ({now.View})"
                    : "its upstream";
                run.Out.Line($"{one.Object.Label} is behind {upstream}.");
                DifferenceTable.Write(run.Out, one.Differences);
            }));
        };
    }
}
