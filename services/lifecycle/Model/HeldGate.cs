using Plm.Lifecycle.V1;

namespace Plm.Lifecycle.Model;

/// <summary>A gate that one result passes in its notice's review. The reviewers are principals.</summary>
internal sealed record HeldGate(long LeadId, long VersionId, string TemplateKey, string State, string[] Reviewers)
{
    public StateDefinition StateIn(Catalog catalog) => catalog.Templates[TemplateKey].Find(State)!;
}

/// <summary>The gates of one notice's review, and the votes of that review by the id of the signed version.</summary>
internal sealed record HeldGates(Catalog Catalog, List<HeldGate> Gates, ILookup<long, Signature> Votes)
{
    private readonly ILookup<long, HeldGate> _byVersion = Gates.ToLookup(gate => gate.VersionId);

    public IEnumerable<Criterion> CriteriaOf(HeldGate gate) =>
        Criteria.Judge(gate.StateIn(Catalog), Votes[gate.LeadId].Concat(Votes[gate.VersionId]).OrderBy(one => one.Id));

    /// <summary>Each criterion once, for the notice or for one result. It is met when it is met for them all.</summary>
    public IEnumerable<Criterion> CriteriaFor(long versionId) => Gates
        .Where(gate => gate.LeadId == versionId || gate.VersionId == versionId)
        .SelectMany(CriteriaOf)
        .OrderBy(criterion => criterion.Met)
        .DistinctBy(criterion => (criterion.Name, criterion.Text));

    /// <summary>Refuses a release past a gate that this review has not held, or whose criteria are not met.</summary>
    public void RequirePassed(Move move)
    {
        foreach (var gated in Model.Gates.PassedBy(move))
        {
            var held = _byVersion[move.Version.Id].FirstOrDefault(gate => gate.State == gated.Key)
                ?? throw Blocked(move, $"the reviewers of the gate of {gated.Key} were not asked, so submit it again");
            var unmet = CriteriaOf(held).Where(one => !one.Met).Select(one => $"{one.Name} ({one.Text})").ToList();
            if (unmet.Count > 0)
            {
                throw Blocked(move, $"it has not met {string.Join(", ", unmet)}");
            }
        }
    }

    private static RefusalException Blocked(Move move, string because) =>
        Refuse.Cannot(ErrorReason.WrongState, "release", move.Version, because);
}
