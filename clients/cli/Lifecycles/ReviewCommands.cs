using Plm.Cli.Access;
using Plm.Cli.Changes;
using Plm.Cli.Objects;
using Plm.Cli.Workflows;
using Plm.Lifecycle.V1;

namespace Plm.Cli.Lifecycles;

/// <summary>Votes, signatures, history and promotion requests.</summary>
internal static class ReviewCommands
{
    public static void AddTo(Command root, Command state)
    {
        Verb.Add(state, "vote", "Sign a vote at the gate, and say which criteria are met.", Vote);
        Verb.Add(state, "show", "Show an object's phase, team, criteria and ways on.", Show);
        Verb.Add(state, "history", "List what has happened to a version's life cycle.", History);
        Verb.Add(root, "signatures", "List and verify the signatures on a version. Exits 1 if one fails.", verb =>
        {
            var reference = verb.Object();
            return async run =>
            {
                var answer = await run.Server.Signatures.VerifySignaturesAsync(new() { Object = reference(run) });
                run.Table(answer, answer.Verifications, "TIME,SIGNER,ROLE,MEANING,VOTE,SIGNED,CHECK", one =>
                    [
                        one.Signature.Time, one.Signature.Signer, one.Signature.Role, one.Signature.Meaning,
                        one.Signature.Vote, one.Signature.Iteration, one.Faults.DefaultIfEmpty("valid"),
                    ]);
                run.ExitCode = answer.Verifications.All(one => one.Valid) ? 0 : 1;
            };
        });
        var promotion = Verb.Group(root, "promotion", "Promotion requests.");
        Verb.Add(promotion, "request", "Lock objects for a review that promotes all, or restores all.", Request);
        Verb.Add(promotion, "preview", "Show what approving a request, or a version at its gate, would do.", verb =>
        {
            var reference = verb.Object();
            return async run =>
            {
                var answer = await run.Server.Changes.PreviewReleaseAsync(new() { Change = reference(run) });
                run.Show(answer, () => PreviewText.Print(run.Out, answer));
            };
        });
        Verb.Add(promotion, "show", "Show a request.", verb =>
        {
            var reference = verb.Object();
            return async run =>
                Print(
                    run, (await run.Server.Promotions.GetPromotionAsync(new() { Request = reference(run) })).Promotion);
        });
    }

    private static Func<Run, Task> Vote(Verb verb)
    {
        var objects = verb.Objects();
        var vote = verb.Text("--vote", "approve or reject.", required: true);
        var comment = verb.Text("--comment", "The reason.");
        var met = verb.Texts("--met", "A criterion that is met.");
        var unmet = verb.Texts("--unmet", "One that is not.");
        var role = verb.Text("--as", "reviewer or promoter.");
        var digest = verb.Text("--preview", "The digest of the preview that you have read, to sign just that.");
        var password = SecretPrompt.Option(verb);
        return async run =>
            run.Confirm(
                await run.Server.Lifecycle.VoteAsync(new()
                {
                    Objects = { objects(run) },
                    Vote = run[vote],
                    Comment = run[comment],
                    Met = { run[met] },
                    Unmet = { run[unmet] },
                    Role = run[role],
                    Password = password(run),
                    PreviewDigest = run[digest],
                }),
                "Signed.");
    }

    private static Func<Run, Task> Show(Verb verb)
    {
        var reference = verb.Object();
        return async run =>
        {
            var phase = await run.Server.Lifecycle.GetPhaseAsync(new() { Object = reference(run) });
            run.Show(phase, () =>
            {
                run.Out.Facts(
                    [
                        ("State", phase.Stamp.Standing()), ("Life cycle", phase.Stamp.TemplateKey.Trim('/')),
                        ("Has a gate", phase.Gated), ("Team", phase.Stamp.Team),
                        .. phase.Transitions.GroupBy(one => one.Kind, one => one.To)
                        .Select(kind => ($"By {kind.Key}", (object?)kind)),
                    ]);
                run.Out.Table(
                    "ROLE,MEMBERS", phase.Stamp.Roles.Select(role => new object[] { role.Name, role.Members }));
                ReviewText.PrintReviewers(run, phase.Stamp);
                ReviewText.PrintCriteria(run, phase.Criteria);
            });
        };
    }

    private static Func<Run, Task> History(Verb verb)
    {
        static object[] Signed(Signature one) =>
            [
                one.Time, "", one.Signer, $"signed as {one.Role}: {one.Vote}",
                one.Criteria.Select(criterion => $"{criterion.Key} {(criterion.Value ? "met" : "not met")}")
                    .Prepend(one.Comment).Except([""]),
            ];

        var reference = verb.Object();
        var all = verb.Flag("--all", "Include what was rolled back.");
        return async run =>
        {
            var answer = await run.Server.Lifecycle.ListHistoryAsync(
                new() { Object = reference(run), IncludeRolledBack = run[all] });
            var rows = answer.Entries.SelectMany(entry =>
                entry.Signatures.Select(Signed).Prepend(
                    [
                        entry.Time, entry.State + (entry.AtGate ? " (at the gate)" : ""), entry.Actor,
                        entry.Cause + (entry.RolledBack ? " (rolled back)" : ""), entry.Comment,
                    ]));
            run.Table(answer, rows, "TIME,STATE,BY,CAUSE,COMMENT", row => row);
        };
    }

    private static Func<Run, Task> Request(Verb verb)
    {
        var target = verb.Argument("STATE", "Such as released.");
        var objects = verb.Objects();
        var recursive = verb.Flag("--recursive", "Include the latest version of everything below them.");
        var title = verb.Text("--title", "What it is about.");
        var approvers = verb.Texts("--approver", "A user who must approve, beside those of teams.");
        var folder = verb.Text("--folder", "The request's folder.");
        var preview = new MovePreview(verb);
        return async run =>
        {
            var answer = await run.Server.Promotions.RequestPromotionAsync(new()
            {
                State = run[target],
                Objects = { objects(run) },
                Recursive = run[recursive],
                Title = run[title],
                Approvers = { run[approvers] },
                Folder = run[folder],
                DryRun = preview.IsDryRun(run),
            });
            preview.Print(run, answer.Preview, () => Print(run, answer.Promotion));
            if (answer.Promotion is { } opened)
            {
                await ProcessCommands.TellProgressAsync(run, opened.Request.Id);
            }
        };
    }

    private static void Print(Run run, Promotion promotion) => run.Show(promotion, () =>
    {
        run.Out.Facts(
            ("Request", $"{promotion.Request.Number}: {promotion.Request.Name}"), ("State", promotion.Request.State),
            ("Promotes to", promotion.TargetState), ("Has hidden members", promotion.Incomplete));
        ObjectCommands.List(run, promotion, promotion.Members);
        ReviewText.PrintReviewers(run, promotion.Request.Lifecycle);
    });
}
