using Google.Protobuf;
using Grpc.Core;
using Plm.Change.Editing;
using Plm.Change.Following;
using Plm.Change.Impacts;
using Plm.Change.Items;
using Plm.Change.Releases;
using Plm.Change.V1;

namespace Plm.Change.Api;

internal sealed class ChangeApi(
    Database database,
    ItemReader items,
    ItemDescriber describer,
    CorrectionEditor corrections,
    ItemEditor editor,
    HeaderEditor headers,
    VarianceEnding endings,
    LinkEditor links,
    ResultEditor results,
    ResultAttacher attacher,
    ResultLinking linking,
    Replacement replacement,
    ImpactEditor impacts,
    ImpactAnalysis analysis,
    Submission submission,
    Withdrawal withdrawal,
    PreviewReader preview,
    FollowerWait followers) : ChangeService.ChangeServiceBase
{
    public override Task<CreateChangeResponse> CreateChange(CreateChangeRequest request, ServerCallContext context) =>
        WriteAsync(
            context, request, session => editor.CreateAsync(session, request),
            change => new CreateChangeResponse { Change = change });

    public override Task<EditChangeResponse> EditChange(EditChangeRequest request, ServerCallContext context) =>
        WriteAsync(
            context, request, session => headers.EditAsync(session, request),
            change => new EditChangeResponse { Change = change });

    public override Task<EndVarianceResponse> EndVariance(EndVarianceRequest request, ServerCallContext context) =>
        WriteAsync(
            context, request, session => endings.EndAsync(session, request),
            change => new EndVarianceResponse { Change = change }, movesStates: true);

    public override Task<ListBaselineNoticesResponse> ListBaselineNotices(
        ListBaselineNoticesRequest request, ServerCallContext context) =>
        database.PeekAsync(Call.Of(context), async session => new ListBaselineNoticesResponse
        {
            NoticeIds = { await impacts.OpenNoticesAsync(session, request.Baseline) },
        });

    public override Task<GetChangeResponse> GetChange(GetChangeRequest request, ServerCallContext context) =>
        database.ReadAsync(
            Call.Of(context),
            async session => new GetChangeResponse
            {
                Change = await describer.ShowAsync(session, await items.GetAsync(session.Call, request.Change)),
            });

    public override Task<ListChangesResponse> ListChanges(ListChangesRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var page = new Page(request.PageSize, request.PageToken);
            var all = await analysis.MentionsAsync(session, request.Object);
            var (mentions, next) = page.Cut(
                all.Distinct(),
                one => $"{Page.KeyOf(one.Object.Id)} {Page.KeyOf(one.Change.Id)} {(int)one.Kind}{one.Role}");
            return new ListChangesResponse { Mentions = { mentions }, NextPageToken = next };
        });

    public override Task<AddResultsResponse> AddResults(AddResultsRequest request, ServerCallContext context)
    {
        var warnings = new List<string>();
        return WriteAsync(
            context, request, async session => (await results.AddAsync(session, request, warnings)).Item,
            change => new AddResultsResponse { Change = change, Warnings = { warnings.Distinct() } });
    }

    public override Task<AddLinksResponse> AddLinks(AddLinksRequest request, ServerCallContext context) =>
        WriteAsync(
            context, request, session => links.AddAsync(session, request),
            change => new AddLinksResponse { Change = change });

    public override Task<CorrectRangesResponse> CorrectRanges(
        CorrectRangesRequest request, ServerCallContext context) =>
        WriteAsync(
            context, request, session => corrections.CorrectAsync(session, request),
            change => new CorrectRangesResponse { Change = change });

    public override Task<RemoveLinksResponse> RemoveLinks(RemoveLinksRequest request, ServerCallContext context) =>
        WriteAsync(
            context, request, session => links.RemoveAsync(session, request),
            change => new RemoveLinksResponse { Change = change });

    public override Task<ReplaceChildResponse> ReplaceChild(ReplaceChildRequest request, ServerCallContext context)
    {
        var warnings = new List<string>();
        return WriteAsync(
            context, request, session => replacement.ReplaceAsync(session, request, warnings),
            change => new ReplaceChildResponse { Change = change, Warnings = { warnings.Distinct() } });
    }

    public override Task<SetBaselineImpactResponse> SetBaselineImpact(
        SetBaselineImpactRequest request, ServerCallContext context) =>
        WriteAsync(
            context, request, session => impacts.SetAsync(session, request),
            change => new SetBaselineImpactResponse { Change = change });

    public override Task<SubmitChangeResponse> SubmitChange(SubmitChangeRequest request, ServerCallContext context) =>
        WriteAsync(
            context, request, session => submission.SubmitAsync(session, request),
            change => new SubmitChangeResponse { Change = change }, movesStates: true);

    public override Task<WithdrawChangeResponse> WithdrawChange(
        WithdrawChangeRequest request, ServerCallContext context) =>
        WriteAsync(
            context, request, session => withdrawal.WithdrawAsync(session, request),
            change => new WithdrawChangeResponse { Change = change }, movesStates: true);

    public override Task<CancelChangeResponse> CancelChange(CancelChangeRequest request, ServerCallContext context) =>
        WriteAsync(
            context, request, session => editor.CancelAsync(session, request),
            change => new CancelChangeResponse { Change = change }, movesStates: true);

    public override async Task AnalyzeImpact(
        AnalyzeImpactRequest request, IServerStreamWriter<AnalyzeImpactResponse> responseStream,
        ServerCallContext context) =>
        await responseStream.WritePartsAsync(
            await database.ReadAsync(Call.Of(context), session => analysis.AnalyzeAsync(session, request)));

    public override async Task PreviewRelease(
        PreviewReleaseRequest request, IServerStreamWriter<PreviewReleaseResponse> responseStream,
        ServerCallContext context) =>
        await responseStream.WritePartsAsync(
            await database.ReadAsync(Call.Of(context), session => preview.ShowAsync(session, request)));

    public override Task<AttachResultsResponse> AttachResults(
        AttachResultsRequest request, ServerCallContext context) =>
        request.DryRun
            ? database.PeekAsync(Call.Of(context), session => attacher.CheckAsync(session, request))
            : database.WriteAsync(Call.Of(context), session => attacher.AttachAsync(session, request));

    public override async Task<LinkResultsResponse> LinkResults(LinkResultsRequest request, ServerCallContext context)
    {
        await linking.LinkAsync(Call.Of(context), request.Change);
        return new();
    }

    public override Task<ListPlannedRangesResponse> ListPlannedRanges(
        ListPlannedRangesRequest request, ServerCallContext context) =>
        database.PeekAsync(Call.Of(context), session => attacher.ListPlansAsync(session, request));

    /// <summary>Writes once, answers with the item as it then is, and waits for what follows.</summary>
    private async Task<TResponse> WriteAsync<TResponse>(
        ServerCallContext context, IMessage request, Func<Session, Task<ObjectVersion>> write,
        Func<ChangeItem, TResponse> respond, bool movesStates = false)
        where TResponse : IMessage<TResponse>, new()
    {
        var call = Call.Of(context);
        var response = await database.CoordinateOnceAsync(call, request, async session =>
        {
            var item = await write(session);
            return respond(await describer.DescribeAsync(session, item));
        });
        await (movesStates ? followers.AfterMoveAsync(call) : followers.AfterEditAsync(call));
        return response;
    }
}
