using Plm.Workflow.Expressions;
using Plm.Workflow.Model;
using Plm.Workflow.Storage;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Synchronization;

/// <summary>Turns events into jobs for the processes that they concern.</summary>
internal sealed class Listeners(JobQueue queue, VersioningPeer versioning)
{
    public static bool Concerns(Event logged) =>
        logged is { Service: "access", ObjectType: "user" }
        || (logged.Subjects is [{ Revision.Length: > 0 }, ..]
            && BuiltInNames.VersionEvents.Contains($"{logged.Service}.{logged.Name}"));

    public async Task FollowAsync(Session session, Event logged)
    {
        if (logged is { Service: "access", ObjectType: "user" })
        {
            var users = logged.Subjects.Column(user => user.Number);
            await AddJobsAsync(session, JobKind.Recheck, await WorkItemStore.ProcessesAwaitingAsync(session, users));
            return;
        }

        await TellAsync(session, $"{logged.Service}.{logged.Name}", logged);
        if (logged is { Service: "versioning", Name: "deleted" })
        {
            var deleted = logged.Subjects.Column(version => version.Id);
            await AddJobsAsync(session, JobKind.Terminate, await ProcessStore.OpenOnVersionsAsync(session, deleted));
        }
    }

    /// <summary>
    /// Returns the processes that were waiting for it. An event from before a subscription does not count for it.
    /// </summary>
    public async Task<long[]> TellAsync(Session session, string key, Event happened)
    {
        var listeners = await ListenerStore.FindAsync(
            session, key, happened.Subjects.Select(subject => subject.Id), happened.Time.ToDateTimeOffset());
        if (listeners.Exists(listener => listener.Type.Length > 0))
        {
            var typePath = (await versioning.TypePathsAsync(session.Call)).GetValueOrDefault(happened.ObjectType) ?? [];
            listeners.RemoveAll(listener => listener.Type.Length > 0 && !typePath.Contains(listener.Type));
        }

        var jobs = listeners.SelectMany(listener => JobsFor(listener, key, happened));
        await queue.AddAsync(session, [.. jobs.Distinct()]);
        return [.. listeners.Where(listener => listener.AwaitsEvent).Select(listener => listener.ProcessId).Distinct()];
    }

    private static IEnumerable<Job> JobsFor(Listener listener, string key, Event happened)
    {
        if (!listener.AwaitsEvent)
        {
            return [new Job(listener.ProcessId, JobKind.Recheck)];
        }

        var hear = new Job(listener.ProcessId, JobKind.Hear, listener.Node, listener.Pass);
        return happened.Subjects
            .Where(subject => listener.VersionId == 0 || subject.Id == listener.VersionId)
            .Select(subject => hear.With(
                new Heard(key, subject.Number, subject.State, happened.Actor, happened.Details.ToDictionary())));
    }

    private Task AddJobsAsync(Session session, JobKind kind, List<long> processIds) =>
        queue.AddAsync(session, processIds.ConvertAll(id => new Job(id, kind)));
}
