using Plm.Lifecycle.V1;

namespace Plm.Lifecycle.Model;

/// <summary>A gate's criteria. Each is as the last vote at that gate that named it says.</summary>
internal static class Criteria
{
    public static bool AreAskedOf(Catalog catalog, ObjectVersion version) =>
        catalog.StateOf(version.Lifecycle).Gate is { Criteria.Count: > 0 };

    /// <summary>The votes are those of the version's phase, oldest first.</summary>
    public static IEnumerable<Criterion> Judge(Catalog catalog, ObjectVersion version, IEnumerable<Signature> votes) =>
        Judge(catalog.StateOf(version.Lifecycle), votes);

    public static IEnumerable<Criterion> Judge(StateDefinition gated, IEnumerable<Signature> votes)
    {
        foreach (var (name, text) in gated.Gate?.Criteria ?? [])
        {
            var last = votes.LastOrDefault(vote => vote.Criteria.ContainsKey(name));
            yield return new()
            {
                Name = name,
                Text = text,
                Met = last is not null && last.Criteria[name],
                JudgedBy = last?.Signer ?? "",
            };
        }
    }

    /// <summary>What a vote says of each criterion that it names. One that is named both ways is not met.</summary>
    public static Dictionary<string, bool> Findings(IList<string> met, IList<string> unmet, IEnumerable<string> known)
    {
        if (met.Concat(unmet).Except(known).FirstOrDefault() is { } unknown)
        {
            throw Refuse.NotFound("criterion", unknown);
        }

        return unmet.Union(met).ToDictionary(name => name, name => !unmet.Contains(name));
    }

    public static void RequireMet(Catalog catalog, List<ObjectVersion> versions, ILookup<long, Signature> votes)
    {
        List<string> unmet =
        [
            .. from version in versions
               from criterion in Judge(catalog, version, votes[version.Id])
               where !criterion.Met
               select $"{version.Label} has not met {criterion.Name}: {criterion.Text}",
        ];
        if (unmet.Count > 0)
        {
            throw new RefusalException(ErrorReason.WrongState, "Nothing was promoted, since criteria are not met.")
            {
                Problems = unmet,
            };
        }
    }
}
