using Plm.Workflow.Templates;

namespace Plm.Workflow.Engine;

/// <summary>
/// What the votes on one task come to. A rejection counts whoever casts it. Any other outcome also needs the binding
/// members, as if they alone had been asked, and a voter besides the submitter. Unless the submitter is the only
/// binding member, that voter must answer for one of them.
/// </summary>
internal sealed class Ballot(TaskRules rules, List<Item> live, string[] bindingMembers, string? submitter)
{
    public const string Approve = "approve";
    public const string Reject = "reject";

    private readonly List<Item> _binding = live.FindAll(item => bindingMembers.Contains(item.Member));

    public List<Item> Cast { get; } = live.FindAll(item => item.Status == ItemStatus.Completed);

    /// <summary>The task needs no more answers.</summary>
    public bool IsDecided
    {
        get
        {
            if (Decisive.Count > 0 || (rules.ClosesEarly && IsForegone))
            {
                return true;
            }

            if (Cast.Count < rules.RequiredOf(live.Count))
            {
                return false;
            }

            var awaitsBinding = Cast.Count(_binding.Contains) < RequiredOfBinding;
            var awaitsAnother = RestsOnSubmitter && Witnesses.Exists(item => item.Status != ItemStatus.Completed);
            return Tallied.Contains(Reject) || !(awaitsBinding || awaitsAnother);
        }
    }

    public List<string> Events => Decisive is [_, ..] votes ? votes : Tallied.FindAll(Stands);

    /// <summary>It yields nothing, and only the submitter's vote speaks for an outcome or the default.</summary>
    public bool RestsOnSubmitter => Events.Count == 0 && (Tallied.Exists(IsOnlySubmitters) || HasOnlySubmitterVoted);

    /// <summary>The parts among which someone besides the submitter must approve.</summary>
    public List<Item> Witnesses => _binding.Exists(item => item.Member != submitter) ? _binding : live;

    private bool HasOnlySubmitterVoted =>
        Cast.FindAll(Witnesses.Contains) is [{ Vote: not Reject } only] && only.Assignee == submitter;

    private int RequiredOfBinding => Math.Min(rules.RequiredOf(_binding.Count), _binding.Count);

    private List<string> Tallied => rules.Tally.Of(Cast.ConvertAll(item => item.Vote), rules.RequiredOf(live.Count));

    /// <summary>The votes of an answer that ends the task at once, if there is one.</summary>
    private List<string> Decisive =>
        [.. Cast.Find(item => item.Votes.Any(rules.Decisive.Contains) && MayDecide(item))?.Votes ?? []];

    /// <summary>The events would be the same even if all who have not answered agreed on any one vote.</summary>
    private bool IsForegone =>
        Cast.Count > 0 && !RestsOnSubmitter
        && rules.Votes.TrueForAll(vote => IfTheRestVote(vote).Events.SequenceEqual(Events));

    private Ballot IfTheRestVote(string vote)
    {
        var all = live.ConvertAll(
            item => Cast.Contains(item) ? item : item with { Status = ItemStatus.Completed, Vote = vote });
        return new(rules, all, bindingMembers, submitter);
    }

    private bool MayDecide(Item item) =>
        item.Vote == Reject || (item.Assignee != submitter && (_binding.Count == 0 || _binding.Contains(item)));

    private bool Stands(string vote) => vote == Reject || (!IsOnlySubmitters(vote) && HasBindingMembers(vote));

    private bool IsOnlySubmitters(string vote) =>
        Cast.Intersect(Witnesses).Where(item => item.Votes.Contains(vote)).Select(item => item.Assignee).Distinct()
            .SequenceEqual([submitter]);

    private bool HasBindingMembers(string vote)
    {
        if (_binding.Count == 0)
        {
            return true;
        }

        var tally = rules.Tally.Kind == TallyKind.Count
            ? rules.Tally with { Amount = Math.Min(rules.Tally.Amount, _binding.Count) }
            : rules.Tally;
        return tally.Of([.. Cast.Where(_binding.Contains).Select(item => item.Vote)], RequiredOfBinding).Contains(vote);
    }
}
