using System.Security.Cryptography;
using System.Text;
using Plm.Lifecycle.V1;

namespace Plm.Lifecycle.Model;

/// <summary>One iteration under a signature, with its hash as it was then.</summary>
internal sealed record SignedIteration(long IterationId, long VersionId, string Phase, string Label, string Sha256)
{
    /// <summary>Stored signatures hold this digest, so the text that is hashed is a format.</summary>
    public static string DigestOf(IEnumerable<SignedIteration> iterations)
    {
        var lines = iterations.OrderBy(one => one.IterationId)
            .Select(one => $"{one.VersionId} {one.IterationId} {one.Phase} {one.Sha256}\n");
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(lines))));
    }
}

/// <summary>A signature as it stands on one version, with the text that was sealed.</summary>
internal sealed record StoredSignature(Signature Signature, string Body, byte[] Seal, long VersionId, string Phase);

/// <summary>A signature that is checked and sealed, with the subjects of the events that it logs.</summary>
internal sealed record PreparedSignature(
    string Body, byte[] Seal, List<SignedIteration> Iterations, IList<Subject> Signed, IList<Subject> VotedOn);
