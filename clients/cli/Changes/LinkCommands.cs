using Plm.Change.V1;
using Plm.Cli.Structures;

namespace Plm.Cli.Changes;

internal static class LinkCommands
{
    public static void AddTo(Command change)
    {
        Verb.Add(change, "add", "Revise objects under a notice or task.", Add);
        Verb.Add(
            change, "affect", "Name objects that a change is about, with their stock, or the units of a variance.",
            verb => Link(verb, ChangeLinkKind.Affected));
        Verb.Add(
            change, "hang", "Approve a change to objects that a later revision is to work in.",
            verb => Link(verb, ChangeLinkKind.Hanging));
        Verb.Add(
            change, "address", "Name reports or requests that a change answers.",
            verb => Link(verb, ChangeLinkKind.Addresses));
        Verb.Add(change, "remove", "Take objects off a change.", verb =>
        {
            var item = ChangeCommands.Item(verb);
            var objects = verb.Objects();
            var kind = verb.Choice<ChangeLinkKind>("--kind", "Only links of this kind");
            var setAside = verb.Flag("--set-aside", "Set their drafts aside. By default those stay in work.");
            return async run =>
            {
                var answer = await run.Server.Changes.RemoveLinksAsync(new()
                {
                    Change = item(run),
                    Objects = { objects(run) },
                    Kind = kind(run),
                    SetAside = run[setAside],
                });
                ChangeCommands.Print(run, answer.Change);
            };
        });
        Verb.Add(change, "replace", "Replace a component in many assemblies, under a notice or task.", Replace);
        Verb.Add(change, "baseline", "Have a notice's release edit a baseline.", verb =>
        {
            var item = ChangeCommands.Item(verb);
            var name = verb.Argument("BASELINE", "Its name.");
            var intent = verb.Choice<Intent>("--intent", "For results with none of their own");
            var remove = verb.Flag("--remove", "Leave it alone after all.");
            return async run =>
            {
                var answer = await run.Server.Changes.SetBaselineImpactAsync(
                    new() { Change = item(run), Baseline = run[name], Intent = intent(run), Remove = run[remove] });
                ChangeCommands.Print(run, answer.Change);
            };
        });
    }

    private static EffectivityOptions Ranges(Verb verb) => new(verb, "Where the new revisions will be effective,");

    private static Func<Run, Dispositions> Stock(Verb verb)
    {
        var ordered = verb.Choice<Disposition>("--on-order", "For what is on order");
        var building = verb.Choice<Disposition>("--in-process", "For work in process");
        var built = verb.Choice<Disposition>("--finished", "For finished stock");
        return run => new() { OnOrder = ordered(run), InProcess = building(run), Finished = built(run) };
    }

    private static Func<Run, AddLinksRequest> VarianceBounds(Verb verb)
    {
        var units = new EffectivityOptions(verb, "What a variance covers,");
        var expiry = verb.Text("--expires", "The last day on which a variance holds, as 2027-03-31.");
        var standIn = verb.Text("--stand-in", "The part that a variance allows instead.");
        var noExpiry = verb.Flag("--no-expiry", "Drop the expiry.");
        var noStandIn = verb.Flag("--no-stand-in", "Drop the stand-in.");
        return run => new()
        {
            Effectivity = units.Read(run),
            ExpiryDate = run[expiry],
            StandIn = run.Has(standIn) ? new() { Number = run[standIn] } : null,
            ClearExpiry = run[noExpiry],
            ClearStandIn = run[noStandIn],
        };
    }

    private static Func<Run, Task> Add(Verb verb)
    {
        var item = ChangeCommands.Item(verb);
        var objects = verb.Objects();
        var ranges = Ranges(verb);
        var replan = verb.Flag("--replan", "Drop the ranges that were planned for them before.");
        var stock = Stock(verb);
        var target = verb.Text("--target", "The state that the release gives, such as obsolete.");
        var intent = verb.Choice<Intent>("--intent", "What they do to baselines");
        var description = verb.Text("--description", "What changes.");
        var earlier = verb.Text("--incorporates", "A notice whose hanging change they work in.");
        return async run =>
        {
            var request = new AddResultsRequest
            {
                Change = item(run),
                Objects = { objects(run) },
                Effectivity = ranges.Read(run),
                Replan = run[replan],
                TargetState = run[target],
                Intent = intent(run),
                Dispositions = stock(run),
                Description = run[description],
                Incorporates = run.Has(earlier) ? new() { Number = run[earlier] } : null,
            };
            var answer = await run.Server.Changes.AddResultsAsync(request);
            ChangeCommands.Print(run, answer.Change);
            BomCommands.Caution(run, answer.Warnings, incomplete: false);
        };
    }

    private static Func<Run, Task> Link(Verb verb, ChangeLinkKind kind)
    {
        var item = ChangeCommands.Item(verb);
        var objects = verb.Objects();
        var description = verb.Text("--description", "What is wrong, or is to be done.");
        var stock = kind == ChangeLinkKind.Affected ? Stock(verb) : null;
        var bounds = kind == ChangeLinkKind.Affected ? VarianceBounds(verb) : _ => new();
        return async run =>
        {
            var answer = await run.Server.Changes.AddLinksAsync(new(bounds(run))
            {
                Change = item(run),
                Kind = kind,
                Objects = { objects(run) },
                Description = run[description],
                Dispositions = stock?.Invoke(run),
            });
            ChangeCommands.Print(run, answer.Change);
        };
    }

    private static Func<Run, Task> Replace(Verb verb)
    {
        var item = ChangeCommands.Item(verb);
        var old = verb.Argument("OLD", "The part that goes.");
        var next = verb.Argument("NEW", "The part that comes.");
        var assemblies = verb.Texts("--in", "An assembly. By default, all that use it.");
        var ranges = Ranges(verb);
        return async run =>
        {
            var answer = await run.Server.Changes.ReplaceChildAsync(new()
            {
                Change = item(run),
                Child = new() { Number = run[old] },
                Replacement = new() { Number = run[next] },
                Parents = { ChangeCommands.Numbered(run[assemblies]) },
                Effectivity = ranges.Read(run),
            });
            ChangeCommands.Print(run, answer.Change);
            Structures.BomCommands.Caution(run, answer.Warnings, incomplete: false);
        };
    }
}
