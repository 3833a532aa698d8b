using Plm.Access.V1;

namespace Plm.Access.Decisions;

/// <summary>What a decision reads of an object, for a system that keeps copies of objects and filters them.</summary>
internal static class DecidingFacts
{
    private const string ByDomain = "The rules of this domain and of all above it count.";
    private const string ByType = "The rules for this type and for its supertypes count.";
    private const string ByOwner = "Grants to the owner count for this user.";
    private const string InRoot = "The rules of the root domain count.";

    public static List<DecidingFact> Of(IReadOnlyList<string> typePath) => typePath switch
    {
        ["folder", ..] => [Fact("domain", "Folder.domain_id", ByDomain), Fact("type", "", ByType)],
        ["sandbox", ..] => [Fact("domain", "", InRoot), Fact("type", "", ByType)],
        ["baseline", ..] =>
        [
            Fact("domain", "Baseline.top", "It lies in the domain of its top part."),
            Fact("type", "", ByType),
            Fact("state", "Baseline.locked", "A locked baseline counts as released, and any other as in-work."),
            Fact("owner", "Baseline.owner", ByOwner),
        ],
        ["change-item", ..] => OfVersion(),
        _ =>
        [
            .. OfVersion(),
            Fact("original", "ObjectVersion.original_id", "A sandbox's copy has the ad hoc entries of this version."),
            Fact("sandbox", "ObjectVersion.sandbox", "Only this sandbox's members and administrators have access."),
        ],
    };

    private static List<DecidingFact> OfVersion() =>
    [
        Fact("domain", "ObjectVersion.domain_id", ByDomain),
        Fact("type", "ObjectVersion.type_path", ByType),
        Fact("state", "ObjectVersion.state", "The rules for this state and for any state count."),
        Fact("owner", "ObjectVersion.owner", ByOwner),
        Fact("version", "ObjectVersion.id", "The ad hoc entries of this version count."),
        Fact("phase", "ObjectVersion.lifecycle.phase", "A life cycle's ad hoc entries count only in their phase."),
    ];

    private static DecidingFact Fact(string name, string field, string description) =>
        new() { Name = name, Field = field, Description = description };
}
