using Grpc.Core;
using Plm.Versioning.Catalog;
using Plm.Versioning.Editing;
using Plm.Versioning.Search;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Api;

internal sealed class ObjectApi(
    Database database,
    Locker locker,
    Presenter presenter,
    ObjectReader reader,
    Creation creation,
    Revising revising,
    CheckOuts checkOuts,
    ObjectEditor editor,
    Renamer renamer,
    Retyping retyping,
    Deletion deletion,
    TypeDeletion typeDeletion,
    ObjectSearch search,
    Limits limits)
    : ObjectService.ObjectServiceBase
{
    public override Task<CreateObjectsResponse> CreateObjects(
        CreateObjectsRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            limits.CheckObjects(request.Objects.Count);
            var sandbox = request.Sandbox.Length > 0 ? await SandboxStore.LockAsync(session, request.Sandbox) : null;
            var orders = request.Objects.Column(given => OrderOf(given, request.Folder));
            var created = await creation.CreateAsync(session, orders, sandbox?.Name);
            if (sandbox is not null)
            {
                await CopyStore.InsertAsync(session, created, folder: "/", note: "");
            }

            return new CreateObjectsResponse { Objects = { await presenter.ShowWrittenAsync(session, created) } };
        });

    public override async Task GetObjects(
        GetObjectsRequest request, IServerStreamWriter<GetObjectsResponse> responseStream, ServerCallContext context)
    {
        var objects = await database.ReadAsync(Call.Of(context), session => reader.GetAsync(session, request));
        await responseStream.WritePartsAsync(new(), part => part.Objects, objects);
    }

    public override Task<CheckOutResponse> CheckOut(CheckOutRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var versions = await checkOuts.CheckOutAsync(session, request.Objects.ToModel());
            return new CheckOutResponse { Objects = { await presenter.ShowWrittenAsync(session, versions) } };
        });

    public override Task<CheckInResponse> CheckIn(CheckInRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var versions = await checkOuts.CheckInAsync(session, request.Objects.ToModel(), request.Note);
            return new CheckInResponse { Objects = { await presenter.ShowWrittenAsync(session, versions) } };
        });

    public override Task<UndoCheckOutResponse> UndoCheckOut(UndoCheckOutRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var versions = await checkOuts.UndoAsync(session, request.Objects.ToModel());
            return new UndoCheckOutResponse { Objects = { await presenter.ShowWrittenAsync(session, versions) } };
        });

    public override Task<ReviseResponse> Revise(ReviseRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var found = await locker.LockObjectsAsync(session, request.Objects.ToModel());
            var revised = request.OneOff
                ? await revising.MakeOneOffsAsync(session, found)
                : await revising.ReviseAsync(session, found);
            return new ReviseResponse { Objects = { await presenter.ShowWrittenAsync(session, revised) } };
        });

    public override Task<EditObjectsResponse> EditObjects(EditObjectsRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var edited = await editor.EditAsync(session, request.Edits.Column(ChangeOf));
            return new EditObjectsResponse { Objects = { await presenter.ShowWrittenAsync(session, edited) } };
        });

    public override Task<RenameObjectsResponse> RenameObjects(
        RenameObjectsRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var renamings = request.Renames.Column(one => new Renaming(one.Object.ToModel(), one.Number, one.Name));
            var renamed = await renamer.RenameAsync(session, renamings);
            return new RenameObjectsResponse { Objects = { await presenter.ShowWrittenAsync(session, renamed) } };
        });

    public override Task<RetypeObjectsResponse> RetypeObjects(
        RetypeObjectsRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var retyped = await retyping.RetypeAsync(session, request.Objects.ToModel(), request.Type);
            return new RetypeObjectsResponse { Objects = { await presenter.ShowWrittenAsync(session, retyped) } };
        });

    public override Task<DeleteObjectsResponse> DeleteObjects(
        DeleteObjectsRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var deleted = request.AllRevisions
                ? await deletion.DeleteObjectsAsync(session, request.Objects.ToModel())
                : await deletion.DeleteVersionsAsync(session, request.Objects.ToModel());
            return new DeleteObjectsResponse { Objects = { VersionMessages.Plain(deleted) } };
        });

    public override Task<ListLinksResponse> ListLinks(ListLinksRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var (links, next) = new Page(request.PageSize, request.PageToken).Cut(
                await reader.LinksAsync(session, request.Object.ToModel()),
                link => $"{Page.KeyOf(link.Object.Id)} {(int)link.Kind} {Page.KeyOf(link.Document.Id)}");
            return new ListLinksResponse { Links = { links }, NextPageToken = next };
        });

    public override Task<SearchObjectsResponse> SearchObjects(
        SearchObjectsRequest request, ServerCallContext context) =>
        search.SearchAsync(Call.Of(context), request);

    public override async Task<ListTypesResponse> ListTypes(ListTypesRequest request, ServerCallContext context)
    {
        var catalog = await database.ReadAsync(Call.Of(context), TypeStore.LoadAsync);
        return new()
        {
            Types_ = { catalog.All.Select(MessageOf) },
            Series = { RevisionSeries.BuiltIn.Select(series => series.Name).Union(catalog.Lists.Keys) },
        };
    }

    public override Task<DeleteTypeResponse> DeleteType(DeleteTypeRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            await typeDeletion.DeleteAsync(session, request.Type);
            return new DeleteTypeResponse();
        });

    private static ObjectOrder OrderOf(NewObject given, string defaultFolder) => new()
    {
        Type = given.Type,
        Number = given.Number,
        Name = given.Name,
        Folder = given.Folder.Length > 0 ? given.Folder : defaultFolder,
        View = given.View,
        Team = given.Team,
        Attributes = given.Attributes,
    };

    private static ObjectChange ChangeOf(ObjectEdit edit) => new(
        edit.Object.ToModel(),
        edit.Attributes,
        edit.RemoveFiles,
        edit.AddLinks.Column(ChangeOf),
        edit.RemoveLinks.Column(ChangeOf))
    {
        SeenAttributes = edit.SeenAttributes,
        SeenFiles = edit.SeenFiles,
    };

    private static LinkChange ChangeOf(LinkEdit edit) => new((LinkKind)edit.Kind, edit.Document.ToModel());

    private static ObjectType MessageOf(KnownType type) => new()
    {
        Name = type.Name,
        Path = { type.Path.Steps },
        Attributes = { type.Attributes.Select(MessageOf) },
        Numbering = type.Numbering ?? "",
        Series = type.Series,
        BuiltIn = type.IsBuiltIn,
    };

    private static AttributeDefinition MessageOf(AttributeType attribute) => new()
    {
        Name = attribute.Name,
        Kind = attribute.Kind,
        Unit = attribute.Unit,
        Choices = { attribute.Choices },
        Required = attribute.Required,
    };
}
