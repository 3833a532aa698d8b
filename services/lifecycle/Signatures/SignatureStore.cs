using System.Security.Cryptography;
using System.Text;
using Plm.Lifecycle.V1;

namespace Plm.Lifecycle.Signatures;

/// <summary>One iteration under a signature, with its hash as it was then.</summary>
internal sealed record SignedIteration(long IterationId, long VersionId, string Phase, string Label, string Sha256);

internal sealed record StoredSignature(Signature Signature, string Body, byte[] Seal, long VersionId, string Phase);

internal static class SignatureStore
{
    public static string DigestOf(IEnumerable<SignedIteration> iterations) =>
        Convert.ToHexStringLower(
            SHA256.HashData(
                Encoding.UTF8.GetBytes(
                    string.Concat(
                        iterations.OrderBy(one => one.IterationId)
                            .Select(one => $"{one.VersionId} {one.IterationId} {one.Phase} {one.Sha256}\n")))));

    public static async Task<long> AddAsync(
        Session session, string key, string body, byte[] seal, List<SignedIteration> signed)
    {
        var id = await session.ScalarAsync<long>(
            $"INSERT INTO signatures VALUES (DEFAULT, {key}, {body}, {seal}) RETURNING id");
        await session.ExecuteAsync($"""
            INSERT INTO signed_iterations
            SELECT {id}, * FROM unnest({signed.Column(s => s.IterationId)}, {signed.Column(s => s.VersionId)},
              {signed.Column(s => s.Phase)}, {signed.Column(s => s.Label)}, {signed.Column(s => s.Sha256)})
            """);
        return id;
    }

    public static async Task<Signature?> FindAsync(Session session, string key) =>
        (await QueryAsync(session, $"key = {key}")).FirstOrDefault()?.Signature;

    public static async Task<StoredSignature?> GetAsync(Session session, long id) =>
        (await QueryAsync(session, $"id = {id}")).FirstOrDefault();

    public static Task<List<StoredSignature>> OnAsync(Session session, long versionId) =>
        QueryAsync(session, $"version_id = {versionId}");

    /// <summary>Those that were made in the phase that each version is in.</summary>
    public static Task<List<StoredSignature>> InPhasesAsync(Session session, List<ObjectVersion> versions) =>
        QueryAsync(
            session,
            $"""
            (version_id, phase) IN (SELECT * FROM unnest({versions.Column(v => v.Id)},
            {versions.Column(v => v.Lifecycle.Phase)}))
            """);

    public static Task<List<SignedIteration>> IterationsAsync(Session session, long signatureId) =>
        session.QueryAsync($"SELECT * FROM signed_iterations WHERE signature_id = {signatureId}", row =>
            new SignedIteration(
                row.Id("iteration_id"), row.Id("version_id"), row.Text("phase"), row.Text("label"),
                row.Text("sha256")));

    private static Task<List<StoredSignature>> QueryAsync(Session session, Sql condition) =>
        session.QueryAsync(
            $"SELECT * FROM signatures JOIN signed_iterations ON signature_id = id WHERE {condition} ORDER BY id",
            row =>
                new StoredSignature(
                    new(Parse(row.Text("body"))) { Id = row.Id("id"), Iteration = row.Text("label") }, row.Text("body"),
                    row.Get<byte[]>("seal"), row.Id("version_id"), row.Text("phase")));

    /// <summary>A body that was tampered with is still listed, so that verifying it can say so.</summary>
    private static Signature Parse(string body)
    {
        try
        {
            return Signature.Parser.ParseJson(body);
        }
        catch (IOException)
        {
            return new();
        }
    }
}
