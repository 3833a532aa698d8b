using Google.Protobuf;
using Grpc.Core;
using Grpc.Net.Client;
using Plm.Platform.Events;

namespace Plm.Tests.Guarantees.BadFields;

/// <summary>Spoils one field at a time of a sound request to each public RPC, found from the descriptors.</summary>
[Collection(typeof(Capped))]
public sealed class BadFieldTests(CappedServer capped) : IDisposable
{
    private static readonly Marshaller<byte[]> Bytes = Marshallers.Create(bytes => bytes, bytes => bytes);

    private readonly GrpcChannel _channel = GrpcChannel.ForAddress(capped.Server.Addresses.GrpcUrl);
    private readonly SortedSet<string> _faults = [];

    [Fact]
    public async Task A_malformed_field_is_refused_with_a_reason_and_no_field_makes_a_service_fail()
    {
        var rpcs = ApiCatalog.Rpcs.Values
            .Where(rpc => rpc.Audience != Audience.Internal && rpc.Method.Name != "SignOut")
            .OrderBy(rpc => !rpc.IsRead).ThenBy(rpc => rpc.Path, StringComparer.Ordinal);
        var requests = await SoundRequests.PrepareAsync(capped.Server);
        var refusedForTheirFlaw = 0;
        var withoutSoundRequest = new List<string>();
        var unusedExcuses = Tolerated.UncheckedFields.ToHashSet();

        foreach (var rpc in rpcs)
        {
            var sound = requests.Create(rpc.Method.InputType);
            var spoilings = Spoiling.AllOf(rpc.Method.InputType).ToLookup(one => Tolerated.Covers(rpc, one));
            var malformed = spoilings[false].ToList();

            // These go first. A refusal changes nothing, so each meets the scene that the sound request then meets.
            await RequireRefusalsAsync(rpc, sound, malformed);
            var isAccepted = await IsAcceptedAsync(rpc, sound, "as it should be");
            if (isAccepted)
            {
                refusedForTheirFlaw += malformed.Count;
            }
            else
            {
                withoutSoundRequest.Add(rpc.Method.Name);
            }

            foreach (var spoiling in spoilings[true])
            {
                if (await IsAcceptedAsync(rpc, spoiling.ApplyTo(sound), Describe(spoiling)))
                {
                    isAccepted = true;
                    unusedExcuses.ExceptWith(Tolerated.Excuses(rpc, spoiling));
                }
            }

            if (isAccepted && !rpc.IsRead)
            {
                requests = await SoundRequests.PrepareAsync(capped.Server);
            }
        }

        _faults.UnionWith(unusedExcuses.Select(field => $"{field} is now checked, so take it off the list"));
        _faults.UnionWith(withoutSoundRequest.Except(Tolerated.WithoutSoundRequest)
            .Select(rpc => $"{rpc} refused its sound request"));
        _faults.UnionWith(Tolerated.WithoutSoundRequest.Except(withoutSoundRequest)
            .Select(rpc => $"{rpc} now accepts its sound request, so take it off the list"));
        Assert.True(_faults.Count == 0, string.Join('\n', _faults));
        Assert.True(refusedForTheirFlaw > 1500, $"Only {refusedForTheirFlaw} refusals were surely due to their flaw.");
    }

    public void Dispose() => _channel.Dispose();

    private static string Describe(Spoiling spoiling) => $"{spoiling.DottedPath} {spoiling.Flaw}";

    private async Task RequireRefusalsAsync(Rpc rpc, IMessage sound, List<Spoiling> malformed)
    {
        foreach (var spoiling in malformed)
        {
            if (await IsAcceptedAsync(rpc, spoiling.ApplyTo(sound), Describe(spoiling)))
            {
                _faults.Add($"{rpc.Method.Name} accepted {Describe(spoiling)}");
            }
        }
    }

    /// <summary>Notes a failure that is no proper refusal.</summary>
    private async Task<bool> IsAcceptedAsync(Rpc rpc, IMessage request, string description)
    {
        try
        {
            await SendAsync(rpc, request);
            return true;
        }
        catch (RpcException failure)
        {
            var hasStackTrace = failure.Status.Detail.Contains("   at ", StringComparison.Ordinal);
            if (hasStackTrace || failure.Reason() is ErrorReason.Unspecified or ErrorReason.Unavailable)
            {
                _faults.Add($"{rpc.Method.Name} failed on {description}: {failure.StatusCode} {failure.Status.Detail}");
            }

            return false;
        }
    }

    private async Task SendAsync(Rpc rpc, IMessage request)
    {
        var method = new Method<byte[], byte[]>(
            MethodType.ServerStreaming, rpc.Method.Service.FullName, rpc.Method.Name, Bytes, Bytes);
        var options = new CallOptions(
            [new("authorization", $"Bearer {capped.Server.AdminToken}")], DateTime.UtcNow + Patience);
        using var call = _channel.CreateCallInvoker()
            .AsyncServerStreamingCall(method, host: null, options, request.ToByteArray());

        // A refusal may follow reports of progress. Only a watch never ends.
        var hasMore = await call.ResponseStream.MoveNext();
        while (hasMore && rpc.Method.Name != "WatchEvents")
        {
            hasMore = await call.ResponseStream.MoveNext();
        }
    }
}
