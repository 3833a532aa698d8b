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
        var unusedExcuses = Tolerated.UncheckedFields.ToHashSet();

        foreach (var rpc in rpcs)
        {
            var staged = await StageAsync(rpc);
            var sound = staged ?? requests.Create(rpc.Method.InputType);
            var spoilings = Spoiling.AllOf(rpc.Method.InputType).ToLookup(one => Tolerated.Covers(rpc, one));
            var malformed = spoilings[false].ToList();

            // These go first. A refusal changes nothing, so each meets the scene that the sound request then meets.
            await RequireRefusalsAsync(rpc, sound, malformed);
            var isAccepted = await IsSoundAsync(rpc, sound);
            if (isAccepted)
            {
                refusedForTheirFlaw += malformed.Count;
            }

            foreach (var spoiling in spoilings[true])
            {
                // An excuse must be seen to be needed, and the sound request may have used up what it names.
                if (staged is not null && Tolerated.Excuses(rpc, spoiling).Any())
                {
                    sound = await StageAsync(rpc);
                }

                if (await IsAcceptedAsync(rpc, spoiling.ApplyTo(sound), Describe(spoiling)))
                {
                    isAccepted = true;
                    unusedExcuses.ExceptWith(Tolerated.Excuses(rpc, spoiling));
                }
            }

            if (isAccepted && !rpc.IsRead && staged is null)
            {
                requests = await SoundRequests.PrepareAsync(capped.Server);
            }
        }

        _faults.UnionWith(unusedExcuses.Select(field => $"{field} is now checked, so take it off the list"));
        Assert.True(_faults.Count == 0, string.Join('\n', _faults));
        Assert.True(refusedForTheirFlaw > 1500, $"Only {refusedForTheirFlaw} refusals were surely due to their flaw.");
    }

    public void Dispose() => _channel.Dispose();

    private static string Describe(Spoiling spoiling) => $"{spoiling.DottedPath} {spoiling.Flaw}";

    private Task<IMessage> StageAsync(Rpc rpc) =>
        new StagedRequests(new Scene(capped.Server)).CreateAsync(rpc.Method.Name);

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

    /// <summary>Notes an answer that disagrees with <see cref="Tolerated.WithoutSoundRequest"/>.</summary>
    private async Task<bool> IsSoundAsync(Rpc rpc, IMessage request)
    {
        var refusal = await RefusalOfAsync(rpc, request, "as it should be");
        var isListed = Tolerated.WithoutSoundRequest.Contains(rpc.Method.Name);
        if (refusal is null && isListed)
        {
            _faults.Add($"{rpc.Method.Name} now accepts its sound request, so take it off the list");
        }
        else if (refusal is not null && !isListed)
        {
            _faults.Add($"{rpc.Method.Name} refused its sound request: {refusal}");
        }

        return refusal is null;
    }

    private async Task<bool> IsAcceptedAsync(Rpc rpc, IMessage request, string description) =>
        await RefusalOfAsync(rpc, request, description) is null;

    /// <summary>The refusal's text, or null if there is none. Notes a failure that is no proper refusal.</summary>
    private async Task<string> RefusalOfAsync(Rpc rpc, IMessage request, string description)
    {
        try
        {
            await SendAsync(rpc, request);
            return null;
        }
        catch (RpcException failure)
        {
            var hasStackTrace = failure.Status.Detail.Contains("   at ", StringComparison.Ordinal);
            if (hasStackTrace || failure.Reason() is ErrorReason.Unspecified or ErrorReason.Unavailable)
            {
                _faults.Add($"{rpc.Method.Name} failed on {description}: {failure.StatusCode} {failure.Status.Detail}");
            }

            return failure.Status.Detail;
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
