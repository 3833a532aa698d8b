using System.Security.Cryptography;
using System.Text;
using Google.Protobuf;

namespace Plm.Platform.Data;

/// <summary>Makes a write with a request id happen once. Answers are sealed, since some hold tokens.</summary>
internal sealed class RequestLog(Session session, Secrets secrets)
{
    public static readonly TimeSpan Retention = TimeSpan.FromDays(30);

    public static bool IsDryRun(IMessage request) => Field(request, "dry_run") is true;

    public async Task<T> OnceAsync<T>(IMessage request, Func<Session, Task<T>> work)
        where T : IMessage<T>, new()
    {
        if (Field(request, "request_id") is not string { Length: > 0 } requestId)
        {
            return await work(session);
        }

        var key = KeyOf(requestId);
        var fingerprint = Fingerprint(request);

        // This waits while another transaction holds the same key.
        var claimed = await session.ExecuteAsync($"""
            INSERT INTO requests (key, fingerprint, time) VALUES ({key}, {fingerprint}, {session.Clock.GetUtcNow()})
            ON CONFLICT DO NOTHING
            """);
        if (claimed == 0)
        {
            var answer = await session.ScalarAsync<byte[]>(
                $"SELECT answer FROM requests WHERE key = {key} AND fingerprint = {fingerprint}");
            return answer is not null ? Open<T>(answer) : throw Reused(requestId);
        }

        var response = await work(session);
        await session.ExecuteAsync(
            $"UPDATE requests SET answer = {secrets.Seal(response.ToByteArray())} WHERE key = {key}");
        return response;
    }

    public async Task<T?> FindAsync<T>(string requestId)
        where T : class, IMessage<T>, new()
    {
        var answer = await session.ScalarAsync<byte[]>($"SELECT answer FROM requests WHERE key = {KeyOf(requestId)}");
        return answer is null ? null : Open<T>(answer);
    }

    private byte[] KeyOf(string requestId) =>
        SHA256.HashData(Encoding.UTF8.GetBytes($"{session.Call.User}\n{requestId}"));

    private byte[] Fingerprint(IMessage request)
    {
        using var bytes = new MemoryStream();
        using (var output = new CodedOutputStream(bytes, leaveOpen: true) { Deterministic = true })
        {
            request.WriteTo(output);
        }

        return secrets.Sign(request.Descriptor.FullName, bytes.GetBuffer().AsSpan(0, (int)bytes.Length));
    }

    private T Open<T>(byte[] answer)
        where T : IMessage<T>, new()
    {
        var message = new T();
        message.MergeFrom(secrets.Unseal(answer));
        return message;
    }

    private static object? Field(IMessage request, string name) =>
        request.Descriptor.FindFieldByName(name)?.Accessor.GetValue(request);

    private static RefusalException Reused(string requestId) =>
        new(ErrorReason.RequestIdReused, $"The request id {Refuse.Quote(requestId)} belongs to a different request.")
        {
            Remedy = "Give each request an id of its own.",
        };
}
