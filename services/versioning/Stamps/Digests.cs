using System.Security.Cryptography;
using System.Text.Json;
using Plm.Versioning.Iterations;
using Plm.Versioning.V1;

namespace Plm.Versioning.Stamps;

/// <summary>
/// The hashes that signatures rest on. What goes into one is a format: changing it would void every signature.
/// </summary>
internal static class Digests
{
    public static async Task<List<IterationDigest>> OfAsync(Session session, long[] iterationIds)
    {
        var found = await session.QueryAsync(
            $"""
            SELECT i.id, master_id, revision, number,
              ARRAY(
                SELECT author FROM iterations WHERE version_id = v.id AND number <= i.number
                UNION SELECT author FROM sandbox_copies
                  JOIN iterations work USING (version_id) JOIN versions copy ON copy.id = version_id
                WHERE checked_in_version_id = v.id AND checked_in_iteration_id <= i.id
                  AND (work.number > 1 OR copy.original_id = 0)) AS authors
            FROM iterations i JOIN versions v ON v.id = version_id WHERE i.id = ANY({iterationIds}) AND number > 0
            """,
            row =>
                (
                    Id: row.Id("id"), Label: $"{row.Id("master_id")} {row.Text("revision")}.{row.Get<int>("number")}",
                    Authors: row.Get<string[]>("authors")));
        var contents = await ContentStore.LoadAsync(session, found.Column(one => one.Id), withLines: true);
        return found.ConvertAll(
            one => new IterationDigest
            {
                IterationId = one.Id,
                Sha256 = Hash(one.Label, contents[one.Id]),
                Authors = { one.Authors },
            });
    }

    private static string Hash(string label, Content content)
    {
        object[] parts =
        [
            label,
            content.Attributes.Json,
            content.Files.OrderBy(file => file.Name, StringComparer.Ordinal)
                .Select(file => new object[] { file.Name, file.Sha256, file.Size }),
            content.Links.OrderBy(link => link.Key)
                .Select(link => new[] { (long)link.Kind, link.DocumentId, link.VersionId }),
            content.Lines!.OrderBy(line => line.Id).Select(
                line => new object[]
                {
                    line.Id,
                    line.ChildId,
                    line.Amount,
                    line.FindNumber,
                    line.Designators,
                    line.Attributes.Json,
                    line.NotFitted,
                    line.Substitutes.Ids,
                }),
        ];
        return Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(parts)));
    }
}
