using Plm.Lifecycle.Model;
using Plm.Lifecycle.V1;

namespace Plm.Lifecycle.Storage;

internal static class SignatureStore
{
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

    public static Task<List<StoredSignature>> OnAsync(Session session, long[] versionIds) =>
        QueryAsync(session, $"version_id = ANY({versionIds})");

    public static Task<List<StoredSignature>> InPhaseAsync(Session session, string phase, long[] versionIds) =>
        QueryAsync(session, $"version_id = ANY({versionIds}) AND phase = {phase}");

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

    public static Task<List<long>> AllIdsAsync(Session session) =>
        session.QueryAsync($"SELECT id FROM signatures ORDER BY id", row => row.Id("id"));

    /// <summary>The label of one of the iterations that a signature names, or null if none is signed.</summary>
    public static Task<string?> AnySignedLabelAsync(Session session, long[] iterationIds) =>
        session.ScalarAsync<string>(
            $"SELECT label FROM signed_iterations WHERE iteration_id = ANY({iterationIds}) LIMIT 1");

    private static Task<List<StoredSignature>> QueryAsync(Session session, Sql condition) =>
        session.QueryAsync(
            $"SELECT * FROM signatures JOIN signed_iterations ON signature_id = id WHERE {condition} ORDER BY id",
            Read);

    private static StoredSignature Read(Row row)
    {
        var body = row.Text("body");
        var signature = Parse(body);
        signature.Id = row.Id("id");
        signature.Iteration = row.Text("label");
        return new(signature, body, row.Get<byte[]>("seal"), row.Id("version_id"), row.Text("phase"));
    }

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
