using Plm.Change.V1;
using Plm.Cli.Workflows;
using Plm.Client;
using Plm.Workflow.V1;

namespace Plm.Cli.Changes;

internal static class ChangeCommands
{
    public static void AddTo(Command root)
    {
        var change = Verb.Group(root, "change", "Problem reports, change requests, notices, tasks and variances.");
        Verb.Add(change, "create", "Open one. By default it is a notice.", Create);
        Verb.Add(change, "show", "Show one.", verb =>
        {
            var item = Item(verb);
            return async run =>
            {
                var shown = (await run.Server.Changes.GetChangeAsync(new() { Change = item(run) })).Change;
                var wasReviewed = run.Format == "text" && shown.Object.Lifecycle.Reviewers.Count > 0;
                Print(run, shown, wasReviewed ? await run.Server.ReviewTasksAsync(shown.Object) : []);
                await ReviewText.PrintCriteriaAsync(run, shown.Object);
            };
        });
        Verb.Add(change, "list", "List the changes that name an object.", verb =>
        {
            var reference = verb.Object();
            return async run =>
            {
                var all = await Pages.CollectAsync(
                    new ListChangesRequest { Object = reference(run) }, run.Server.Changes.ListChangesAsync,
                    page => page.Mentions);
                run.Table(new ListChangesResponse { Mentions = { all } }, all, "CHANGE,STATE,AS,REVISION,TITLE", one =>
                    [
                        one.Change.Number, one.Change.State, one.How(), one.NamedRevision(),
                        one.Change.Name,
                    ]);
            };
        });
        MendingCommands.AddTo(change);
        LinkCommands.AddTo(change);
        CorrectCommand.AddTo(change);
        AnalysisCommands.AddTo(change);
        Verb.Add(
            change, "submit", "Send one to review, or a task to its assignee. A notice's last approval releases it.",
            Submit);
        Verb.Add(change, "withdraw", "Take one, or a promotion request, back from its review.", Withdraw);
        DraftCommands.AddTo(change);
        ImpactCommands.AddTo(change);
        IndicatorCommands.AddTo(change);
        MaintenanceCommands.AddTo(change);
    }

    public static Func<Run, ObjectRef> Item(Verb verb)
    {
        var number = verb.Argument("CN", "The change's number.");
        return run => new ObjectRef { Number = run[number] };
    }

    public static IEnumerable<ObjectRef> Numbered(IEnumerable<string> numbers) =>
        numbers.Select(number => new ObjectRef { Number = number });

    public static void Print(Run run, ChangeItem change, params List<WorkItem> tasks)
    {
        Show(run, change, tasks);
        run.Out.Flush();
        change.Warnings.ToList().ForEach(warning => run.Tell($"Warning: {warning}"));
        if (change.UnappliedEffects.Count > 0)
        {
            run.Tell($"To have the delegates apply the rest: plm change apply-now {change.Object.Number}");
        }
    }

    private static void Show(Run run, ChangeItem change, List<WorkItem> tasks) => run.Show(change, () =>
    {
        static IEnumerable<string> States(IEnumerable<ObjectVersion> items) =>
            items.Select(item => $"{item.Number} ({item.State})");

        var item = change.Object;
        run.Out.Facts(
            ("Number", item.Number), ("Title", item.Name), ("Type", item.Type), ("State", item.State),
            ("Description", item.Attributes.GetValueOrDefault("description", "")),
            ("Track", item.Attributes.GetValueOrDefault("track", "")),
            ("Sent back", change.ReworkReason), ("Addresses", States(change.Addresses)),
            (item.TypePath.Contains("change-task") ? "Notice" : "Addressed by", States(change.Above)),
            ("Tasks", States(change.Tasks)),
            ("Baselines", change.BaselineImpacts.Select(one => $"{one.Baseline} {Words.Of(one.Intent)}".TrimEnd())),
            ("Applied to", change.ObjectImpacts.Select(one => $"{one.Impacted} {Words.Of(one.Intent)}".TrimEnd())),
            ("Not applied yet", change.UnappliedEffects.Select(one => $"{one.Impacted} by {one.Delegate}").Distinct()),
            ("Has hidden links", change.Incomplete));
        (string Role, IEnumerable<ChangeLink> Links)[] kinds =
        [
            ("resulting", change.Results), ("affected", change.Affected), ("hanging", change.Hanging),
            ("correcting", change.Corrections),
        ];
        run.Out.Table(
            "AS,NUMBER,VERSION,STATE,TASK,PLAN",
            kinds.SelectMany(
                kind => kind.Links,
                (kind, link) => new object[]
                {
                    kind.Role,
                    link.Object.Number,
                    link.Object.IterationLabel,
                    link.Object.State,
                    link.Task,
                    link.InWords(),
                }));
        ReviewText.PrintReviewers(run, item.Lifecycle, tasks);
    });

    private static Func<Run, Task> Create(Verb verb)
    {
        var number = verb.Text("--number", "Its number. By default the next, as CN-0001.");
        var title = verb.Text("--title", "What it is about.", required: true);
        var type = verb.Text(
            "--type", "problem-report, change-request, change-notice, deviation, waiver or a subtype.");
        var notice = verb.Text("--task-of", "Makes it a task of this notice.");
        var folder = verb.Text("--folder", "Its folder.");
        var addresses = verb.Texts("--addresses", "A report or request that it answers.");
        var affected = verb.Texts("--affects", "A part or document that it is about.");
        var description = verb.Text("--description", "More about it.");
        var track = verb.Text("--track", "fast, or full for the review board.");
        var attributes = verb.Pairs("--set", "Another attribute, as NAME=VALUE.");
        return async run =>
        {
            var request = new CreateChangeRequest
            {
                Number = run[number],
                Title = run[title],
                Type = run[type],
                Folder = run[folder],
                Notice = run.Has(notice) ? new() { Number = run[notice] } : null,
                Addresses = { Numbered(run[addresses]) },
                Affected = { Numbered(run[affected]) },
                Attributes =
                {
                    new Dictionary<string, string>
                    {
                        ["description"] = run[description],
                        ["track"] = run[track],
                    }.Where(pair => pair.Value.Length > 0).UnionBy(attributes(run), pair => pair.Key).ToDictionary(),
                },
            };
            Print(run, (await run.Server.Changes.CreateChangeAsync(request)).Change);
        };
    }

    private static Func<Run, Task> Withdraw(Verb verb)
    {
        var item = Item(verb);
        var comment = verb.Text("--comment", "Why.");
        return async run =>
        {
            var answer = await run.Server.Changes.WithdrawChangeAsync(
                new() { Change = item(run), Comment = run[comment] });
            var withdrawn = answer.Change.Object;
            run.Confirm(answer, $"Withdrawn from review. {withdrawn.Number} is {withdrawn.State}.");
        };
    }

    private static Func<Run, Task> Submit(Verb verb)
    {
        var item = Item(verb);
        var approvers = verb.Texts("--approver", "A user who must approve, beside those of teams and gates.");
        var team = verb.Roles();
        return async run =>
        {
            var change = (await run.Server.Changes.SubmitChangeAsync(
                new() { Change = item(run), Approvers = { run[approvers] }, Roles = { team(run) } })).Change;
            Print(run, change);
            await ReviewText.PrintCriteriaAsync(run, change.Object);
            run.Out.Flush();
            if (change.Object.TypePath.Contains("change-notice"))
            {
                var preview = await run.ReadExtraAsync(
                    async () => await run.Server.Changes.PreviewReleaseAsync(new() { Change = item(run) }),
                    "It is submitted, but not checked for warnings. See them with `plm change preview`.");
                PreviewText.Cautions(preview ?? new()).ForEach(run.Tell);
            }

            if (team(run).Any(role => role.Name is "board" or "analyst")
                && change.Object.Attributes.GetValueOrDefault("track") != "full")
            {
                run.Tell("Warning: the shipped reviews ask your board and analyst only on the full track.");
            }

            await ProcessCommands.TellProgressAsync(run, change.Object.Id);
        };
    }
}
