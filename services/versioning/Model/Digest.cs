using System.Security.Cryptography;
using System.Text.Json;

namespace Plm.Versioning.Model;

/// <summary>The hash of an iteration, on which signatures rest.</summary>
/// <remarks>
/// What goes into a digest is a format, so digests have versions. An iteration is hashed in the lowest version that
/// covers all that it uses. So a new field of a line leaves the digest of every older iteration as it was, and is
/// signed wherever it is set. To add one, give it the next version in <see cref="LineField.SignedAs"/>.
/// </remarks>
internal sealed class Digest(IReadOnlyList<LineField> fields)
{
    private const int FirstVersion = 1;

    public static Digest Current { get; } = new(LineFields.All);

    public string Of(MasterId master, RevisionLabel revision, int iteration, Content content)
    {
        var version = VersionFor(content);
        var covered = fields.Select(field => field.Signed)
            .Where(signed => signed.Since <= version)
            .OrderBy(signed => (signed.Since, signed.Place))
            .ToList();
        List<object> parts =
        [
            $"{master} {revision}.{iteration}",
            content.Attributes.Json,
            content.Files.OrderBy(file => file.Name, StringComparer.Ordinal).Select(Signed),
            content.Links.OrderBy(link => (link.Kind, link.DocumentId.Value)).Select(Signed),
            content.Lines.OrderBy(line => line.Id.OrZero()).Select(line => Signed(line, covered)),
        ];
        if (version > FirstVersion)
        {
            parts.Add(version);
        }

        return Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(parts)));
    }

    private static object[] Signed(StoredFile file) => [file.Name, file.Sha256, file.Size];

    private static long[] Signed(DocumentLink link) =>
        [(long)link.Kind, link.DocumentId.Value, link.VersionId.OrZero()];

    private static object[] Signed(Line line, List<LineField.SignedAs> covered) =>
        [line.Id.OrZero(), line.ChildId.Value, .. covered.Select(signed => signed.Json(line))];

    private int VersionFor(Content content) => fields
        .Where(field => field.Signed.Since > FirstVersion)
        .Where(field => content.Lines.Any(line => !field.Agree(line, new Line(line.ChildId))))
        .Select(field => field.Signed.Since)
        .DefaultIfEmpty(FirstVersion)
        .Max();
}
