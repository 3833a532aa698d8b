using Google.Protobuf.WellKnownTypes;
using Plm.Platform.Events;
using Plm.Platform.Text;
using Plm.Workflow.Stepping;
using Plm.Workflow.Storage;
using Plm.Workflow.Templates;
using Plm.Workflow.V1;

namespace Plm.Workflow.Synchronization;

/// <summary>Raises a custom event. Those who wait for it are told in the same transaction.</summary>
internal sealed class EventRaising(
    Database database, Listeners listeners, ProcessAccess access, JobQueue queue, VersioningPeer versioning)
{
    private const int MostValues = 100;

    public async Task<RaiseEventResponse> RaiseAsync(Call call, RaiseEventRequest request)
    {
        long[] roots = [];
        var answer = await database.WriteOnceAsync(call, request, async session =>
        {
            var declared = (await CustomEventStore.AllAsync(session)).Find(one => one.Name == request.Name.Trim())
                ?? throw Refuse.NotFound("declared custom event", request.Name);
            await access.RequireAmongAsync(call, declared.RaisedBy, $"raise {declared.Name}");
            var subject = request.Object is null
                ? new Subject { Type = "none" }
                : (await versioning.GetAsync(call, request.Object)).ToSubject();
            var values = ValuesOf(request);
            await session.LogAsync($"custom-{declared.Name}", [subject], values);
            var raised = new Event
            {
                ObjectType = subject.Type,
                Subjects = { subject },
                Details = { values },
                Actor = call.User,
                Time = session.Now.ToTimestamp(),
            };
            var told = await listeners.TellAsync(session, CustomEvent.KeyOf(declared.Name), raised);
            roots = [.. await ProcessStore.RootIdsAsync(session, told)];
            return new RaiseEventResponse { Listeners = told.Length };
        });
        await queue.DrainAsync(call, roots);
        return answer;
    }

    private static Dictionary<string, string> ValuesOf(RaiseEventRequest request)
    {
        if (request.Values.Count > MostValues)
        {
            throw Refuse.Invalid($"An event has {MostValues} values at most.");
        }

        return request.Values.ToDictionary(
            pair => Names.Label("a value's name", pair.Key), pair => Names.Prose(pair.Key, pair.Value));
    }
}
