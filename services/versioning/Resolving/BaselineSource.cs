using Plm.Versioning.Editing;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Resolving;

/// <summary>The iterations that a baseline holds.</summary>
/// <param name="session">The session.</param>
/// <param name="below">Gives the versions.</param>
/// <param name="name">The baseline's name, as the question has it.</param>
/// <param name="members">What it holds.</param>
internal sealed class BaselineSource(
    Session session, TableSource below, string name, Dictionary<MasterId, Member> members)
    : LayeredSource(session, below)
{
    /// <summary>Refuses a missing and an unreadable baseline alike.</summary>
    public static async Task<StoredBaseline> GetAsync(
        Session session, AccessGate gate, string name, DateTimeOffset? asOf = null)
    {
        var deleted = asOf is { } time ? await BaselineStore.FindDeletedAsync(session, name, time) : null;
        if ((deleted ?? await BaselineStore.FindAsync(session, name)) is { } baseline
            && await gate.AllowsAsync(session.Call, Permissions.Read, [baseline.Record.Governed]) is [true])
        {
            return baseline;
        }

        throw Refuse.NotFound("baseline", name);
    }

    /// <summary>Whether upstream has moved on is known only for a version's latest iteration.</summary>
    public override async Task<List<Version>> VersionsAsync(MasterId[] ids)
    {
        var versions = await PinAsync(await Below.VersionsAsync(ids), members);
        return versions.ConvertAll(version => version with { IsOutOfDate = false });
    }

    public override Pick Choose(IReadOnlyList<VersionSummary> revisions, VersionPicker picker)
    {
        if (members.GetValueOrDefault(revisions[0].MasterId) is not { } member)
        {
            return Pick.None($"the baseline {name} does not hold it");
        }

        var held = revisions.FirstOrDefault(version => version.Id == member.VersionId);
        return held is not null && (!picker.AsksForView || picker.Reaches(held))
            ? new(held, $"the baseline {name} holds it")
            : Pick.None($"the baseline {name} does not hold it in that view");
    }

    public override Pick Accept(VersionSummary named) =>
        members.GetValueOrDefault(named.MasterId)?.VersionId == named.Id
            ? base.Accept(named)
            : Pick.None("the baseline does not hold it");
}
