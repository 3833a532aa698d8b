using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Plm.Platform.Events;
using Plm.Versioning.Baselines;
using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Api;

internal sealed class StampApi(Database database, StampCommit commit, ItemAmendment amendment)
    : StampService.StampServiceBase
{
    public override Task<CommitResponse> Commit(CommitRequest request, ServerCallContext context)
    {
        var origin = CommitCompatibility.TakeOrigin(request);
        return database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var updates = request.Changes.Select(change => change.ToModel()).ToList();
            var baselines = await BaselineImpacts.LockAsync(session, request.BaselineEdits);
            var before = await StampCommit.LockAsync(
                session, request.Changes.Column(change => (new VersionId(change.VersionId), change.Etag)));

            var changed = await commit.SaveAsync(session, updates, before, origin);
            await BaselineImpacts.ApplyAsync(session, baselines, before);

            var answer = await VersionStore.ReloadAsync(session, changed);
            var after = answer.ToDictionary(version => version.Id);
            var details = CommitDetails.Write(origin);
            await LogLifecyclesAsync(session, updates, before, after, details);
            await LogRangesAsync(session, request.Changes, after, details);
            return new CommitResponse { Objects = { VersionMessages.Plain(answer) } };
        });
    }

    public override Task<AmendItemResponse> AmendItem(AmendItemRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            await amendment.AmendAsync(session, request);
            return new AmendItemResponse();
        });

    public override async Task<FindCommitResponse> FindCommit(FindCommitRequest request, ServerCallContext context) =>
        new() { Commit = await database.FindAnswerAsync<CommitResponse>(Call.Of(context), request.RequestId) };

    public override async Task<ListStampedTemplatesResponse> ListStampedTemplates(
        ListStampedTemplatesRequest request, ServerCallContext context) =>
        new() { Templates = { await database.PeekAsync(Call.Of(context), StampStore.TemplatesInUseAsync) } };

    public override Task<SearchStampsResponse> SearchStamps(SearchStampsRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var ids = await OpenVersionStore.WithStampAsync(session, request.Fragment.ToByteArray(), request.OnlyOpen);
            return new SearchStampsResponse { VersionIds = { ids.Values() } };
        });

    public override Task<DigestIterationsResponse> DigestIterations(
        DigestIterationsRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var ids = request.IterationIds.Select(id => new IterationId(id));
            var found = await IterationStore.AuthorshipAsync(session, ids);
            var contents = await ContentStore.LoadAsync(session, found.Column(one => one.IterationId));
            var digests = found.Select(one => new IterationDigest
            {
                IterationId = one.IterationId.Value,
                Sha256 = Digest.Current.Of(one.MasterId, one.Revision, one.Iteration, contents[one.IterationId]),
                Authors = { one.Authors },
            });
            return new DigestIterationsResponse { Digests = { digests } };
        });

    public override async Task<CheckDescentResponse> CheckDescent(
        CheckDescentRequest request, ServerCallContext context)
    {
        var asked = request.AncestorIds
            .ToDictionary(one => new IterationId(one.Key), one => new IterationId(one.Value));
        var lineage = await database.ReadAsync(
            Call.Of(context), session => LineageStore.LoadAsync(session, [.. asked.Keys, .. asked.Values]));
        return new() { LackingIds = { asked.Keys.Where(id => !lineage.Descends(id, asked[id])).Values() } };
    }

    public override Task<ListUnreleasedSourcesResponse> ListUnreleasedSources(
        ListUnreleasedSourcesRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var ids = request.IterationIds.Select(id => new IterationId(id)).ToList();
            var lineage = await LineageStore.LoadAsync(session, ids);
            var released = await LineageStore.SealedAmongAsync(session, lineage.Versions);
            var sources =
                from id in ids
                from source in lineage.UnreleasedBehind(id, released)
                select new UnreleasedSource { IterationId = id.Value, VersionId = source.Value };
            return new ListUnreleasedSourcesResponse { Sources = { sources } };
        });

    public override async Task<ListLastEditsResponse> ListLastEdits(
        ListLastEditsRequest request, ServerCallContext context)
    {
        var edits = await database.ReadAsync(
            Call.Of(context), session => LineageStore.LastEditsAsync(session, [.. request.VersionIds]));
        return new() { EditTimes = { edits.ToDictionary(edit => edit.Id.Value, edit => edit.Time.ToTimestamp()) } };
    }

    public override Task<ListDependenciesResponse> ListDependencies(
        ListDependenciesRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), session => Dependencies.ListAsync(session, request));

    public override Task<GetBaselineFactsResponse> GetBaselineFacts(
        GetBaselineFactsRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
            new GetBaselineFactsResponse { Baselines = { await BaselineImpacts.DescribeAsync(session, request) } });

    public override Task<ListRangeHistoriesResponse> ListRangeHistories(
        ListRangeHistoriesRequest request, ServerCallContext context) =>
        database.ReadAsync(
            Call.Of(context), session => RangeHistories.ForServiceAsync(session, [.. request.VersionIds]));

    public override Task<SetIndicatorsResponse> SetIndicators(
        SetIndicatorsRequest request, ServerCallContext context) =>
        database.WriteAsync(Call.Of(context), async session =>
        {
            var changes = request.Versions
                .Select(one => (Id: new VersionId(one.VersionId), Names: one.Indicators.AsEnumerable()))
                .ToList();
            var masterIds = await MasterStore.LockAsync(session, changes.Column(change => VersionRef.To(change.Id)));
            await StampStore.SetIndicatorsAsync(session, changes);
            await VarianceStore.ReplaceAsync(session, request.Variances);

            var changed = (await VersionStore.LoadAsync(session, masterIds))
                .IntersectBy(changes.Select(change => change.Id), version => version.Id);
            await session.LogAsync("indicators-changed", changed.Select(version => new Subject(version.ToSubject())
            {
                Details = { ["indicators"] = string.Join(',', version.Indicators) },
            }));
            return new SetIndicatorsResponse();
        });

    public override async Task<ListIndicatedResponse> ListIndicated(
        ListIndicatedRequest request, ServerCallContext context)
    {
        var masters = await database.ReadAsync(Call.Of(context), StampStore.MastersWithIndicatorsAsync);
        return new() { MasterIds = { masters.Values() } };
    }

    private static async Task LogLifecyclesAsync(
        Session session,
        List<StampUpdate> updates,
        Dictionary<VersionId, Version> before,
        Dictionary<VersionId, Version> after,
        Dictionary<string, string> details)
    {
        var events = updates.Where(update => update.Lifecycle is not null).GroupBy(
            update => StampCommit.EndsPhase(update, before[update.VersionId]) ? "phase-changed" : "team-changed",
            update => after[update.VersionId].ToStampedSubject(before[update.VersionId].Lifecycle));
        foreach (var subjects in events)
        {
            await session.LogAsync(subjects.Key, subjects, details);
        }
    }

    /// <summary>From the request's own stamps, which have the numbers of their end items.</summary>
    private static Task LogRangesAsync(
        Session session,
        IEnumerable<StampChange> changes,
        Dictionary<VersionId, Version> after,
        Dictionary<string, string> details)
    {
        var subjects = changes.Where(change => change.Effectivities.Count > 0).Select(change =>
            new Subject(after[new(change.VersionId)].ToSubject())
            {
                Details =
                {
                    ["effectivity"] = string.Join("; ", change.Effectivities.Select(one => one.Describe())),
                    ["standing"] = StandingOf(change, after[new(change.VersionId)]),
                },
            });
        return session.LogAsync("effectivity-changed", subjects, details);
    }

    /// <summary>Whether the ranges count for units, will at a release, or have just stopped counting.</summary>
    private static string StandingOf(StampChange change, Version version)
    {
        if (version.Lifecycle.IsEffective)
        {
            return "actual";
        }

        return change.Effectivities.Any(stamp => stamp.Cause == RangeCause.Withdrawn) ? "withdrawn" : "planned";
    }
}
