using Plm.Platform.Text;
using Plm.Workflow.Expressions;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Engine;

/// <summary>The answers to a task, and what they come to.</summary>
internal sealed class Voting(Run run)
{
    private readonly TaskItems _items = new(run);
    private readonly SelfApproval _selfApproval = new(run);

    private ProcessState State => run.State;

    public void Complete(Complete answer)
    {
        var (item, node) = _items.Workable(answer.Item);
        var rules = node.Task!;
        var vote = VoteOf(rules, answer.Vote);
        if (answer.Variables.Keys.Except(rules.Variables).FirstOrDefault() is { } foreign)
        {
            throw Refuse.NotFound("variable that this task sets called", foreign);
        }

        if (vote != Ballot.Reject)
        {
            _items.RequireAnotherThanSubmitter(node);
        }

        run.Set(node.Name, answer.Variables);
        Array.ForEach(vote.Split(','), one => Check(node, one, answer.Comment));
        var comment = Names.Prose("the comment", answer.Comment);
        var answered = item with { Vote = vote, Comment = comment, IterationId = answer.IterationId };
        _items.Put(answered, ItemStatus.Completed);
        AskStaleSignersAgain(node, answer.IterationId);
        CountVotes(node, force: false);
        if (State.Awaits(node.Name, item.Pass))
        {
            _items.SetAsideOrRestore(node);
        }

        run.Staffing.ReportGone();
    }

    public void Accept(int number)
    {
        var (item, node) = _items.Workable(number);
        _items.Put(item, ItemStatus.Accepted);
        _items.SetAsideOrRestore(node);
    }

    public void Decline(int number)
    {
        var (item, node) = _items.Workable(number);
        if (item.Status != ItemStatus.Accepted)
        {
            throw Run.WrongState("You have not accepted this task.", "To pass it on, reassign it.");
        }

        _items.Put(item, ItemStatus.Open);
        _items.SetAsideOrRestore(node);
    }

    /// <summary>Finishes the task if enough have answered, or if it must.</summary>
    public void CountVotes(Node node, bool force)
    {
        var submitter = _selfApproval.SubmitterIn(node);
        var ballot = _items.BallotOf(node);
        if (!ballot.IsDecided && !force)
        {
            return;
        }

        if (ballot.RestsOnSubmitter && node.Fallback != Ballot.Reject)
        {
            run.Flow.Fail(node, SelfApproval.Refusal(submitter!).Message);
            return;
        }

        var events = ballot.Events;
        State.Message = string.Join(
            "; ", ballot.Cast.Where(item => events.Count == 0 || item.Votes.Any(events.Contains)).Select(Quote));
        if (events.Count == 0 && node.Fallback is null)
        {
            run.Flow.Fail(node, "The votes yield no event, and there is no default.");
        }
        else
        {
            run.Flow.Finish(node, events.Count > 0 ? [.. events] : [node.Fallback!]);
        }
    }

    /// <summary>The answer as it is stored and signed.</summary>
    private static string VoteOf(TaskRules rules, string answer)
    {
        var given = answer.Trim().ToLowerInvariant();
        if (given.Length == 0 && rules.Votes is [var only])
        {
            return only;
        }

        var named = rules.TakesSeveralVotes ? given.Split(',', StringSplitOptions.TrimEntries) : [given];
        if (!named.All(rules.Votes.Contains))
        {
            throw Refuse.Field("the vote", string.Join(" or ", rules.Votes), answer);
        }

        // Signatures and the rules of approval go by these two words.
        var votes = named.Distinct().Order(StringComparer.Ordinal).ToList();
        if (votes.Count > 1 && votes.Find(vote => vote is Ballot.Approve or Ballot.Reject) is { } verdict)
        {
            throw Refuse.Field("the vote", $"{verdict} alone", answer);
        }

        return string.Join(',', votes);
    }

    private static string Quote(Item item) =>
        $"{item.Assignee} voted {item.Vote}{(item.Comment.Length > 0 ? $": {item.Comment}" : "")}";

    /// <summary>A signature is about one iteration, so those who signed an earlier one are asked again.</summary>
    private void AskStaleSignersAgain(Node node, long iterationId)
    {
        if (!node.Task!.IsSigned)
        {
            return;
        }

        var stale = _items.Live(node)
            .FindAll(item => item.Status == ItemStatus.Completed && item.IterationId != iterationId);
        foreach (var item in stale)
        {
            _items.Put(item, ItemStatus.Withdrawn);
            _items.Open(
                new Item(State.Items.Count, item.Node, item.Pass, item.Member, item.Assignee, item.Instructions));
        }
    }

    private void Check(Node node, string vote, string comment)
    {
        try
        {
            if (node.Condition?.Holds(new(run.Values()) { ["vote"] = vote, ["comment"] = comment.Trim() }) == false)
            {
                throw Refuse.Invalid($"The answer does not meet the task's check: {node.Condition.Text}");
            }
        }
        catch (ExpressionException failure)
        {
            throw Refuse.Invalid(failure.Message);
        }
    }
}
