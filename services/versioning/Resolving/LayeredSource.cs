using Plm.Versioning.Storage;

namespace Plm.Versioning.Resolving;

/// <summary>A source that lays something over another, and leaves to that one all that it does not change.</summary>
internal abstract class LayeredSource(Session session, TableSource below) : TableSource(session)
{
    protected TableSource Below => below;

    public override Task<Dictionary<IterationId, Line[]>> LinesAsync(IterationId[] ids) => below.LinesAsync(ids);

    public override Task<List<MasterId>> CandidatesAsync(VersionRef reference) => below.CandidatesAsync(reference);

    public override Task<List<VersionSummary>> ForAccessAsync(List<VersionSummary> versions) =>
        below.ForAccessAsync(versions);

    /// <summary>Makes the versions that a baseline or a sandbox holds show the iterations that it holds.</summary>
    protected async Task<List<Version>> PinAsync(List<Version> versions, Dictionary<MasterId, Member> members)
    {
        var earlier = new Dictionary<VersionId, Member>();
        foreach (var version in versions)
        {
            if (members.GetValueOrDefault(version.MasterId) is { } member
                && member.VersionId == version.Id
                && member.IterationId != version.IterationId)
            {
                earlier[version.Id] = member;
            }
        }

        if (earlier.Count == 0)
        {
            return versions;
        }

        var attributes = await ContentStore.AttributesAsync(Session, earlier.Values.Select(held => held.IterationId));
        return versions.ConvertAll(version => !earlier.TryGetValue(version.Id, out var held) ? version : version with
        {
            IterationId = held.IterationId,
            Iteration = held.Iteration,
            IsWorkingCopy = false,
            Attributes = attributes[held.IterationId],
        });
    }
}
