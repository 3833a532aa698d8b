using Grpc.Core;
using Plm.Lifecycle.Model;
using Plm.Lifecycle.Storage;
using Plm.Lifecycle.V1;
using Plm.Platform.Events;
using Plm.Platform.Hooks;

namespace Plm.Lifecycle.Templates;

internal sealed class TemplateApi(Database database, CatalogStore store, TemplateUsage usage, Guards guards)
    : LifecycleTemplateService.LifecycleTemplateServiceBase
{
    public override async Task<ListLifecycleTemplatesResponse> ListLifecycleTemplates(
        ListLifecycleTemplatesRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var catalog = await store.LoadAsync(call);
        var all = catalog.Settings.Masters.Select(one => Describe(catalog.Of(one.Key, one.Value.Version), one.Value));
        return new() { Templates = { call.IsOutsider ? all.Select(WithoutPeople) : all } };
    }

    public override async Task<GetLifecycleTemplateResponse> GetLifecycleTemplate(
        GetLifecycleTemplateRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        call.RequireInsider("the definitions of life cycles");
        var catalog = await store.LoadAsync(call);
        var master = catalog.MasterOf(request.Name);
        var version = request switch
        {
            { WorkingCopy: true } => master.WorkingVersion,
            { Version: 0 } => master.Version,
            _ => request.Version,
        };
        var template = catalog.Templates.GetValueOrDefault($"{request.Name}/{version}")
            ?? throw Refuse.NotFound("such version of", request.Name);
        return new() { Template = Describe(template, master) };
    }

    public override Task<ChangeLifecycleTemplateResponse> ChangeLifecycleTemplate(
        ChangeLifecycleTemplateRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var answer = new ChangeLifecycleTemplateResponse();
            await store.EditAsync(session, async catalog =>
            {
                var master = await ChangeAsync(session, catalog, request);
                answer.Template = Describe(catalog.Of(request.Name, master.Version), master);
            });
            return answer;
        });

    public override Task<DeleteLifecycleTemplateResponse> DeleteLifecycleTemplate(
        DeleteLifecycleTemplateRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            await store.EditAsync(session, async catalog =>
            {
                var edits = new TemplateEdits(catalog, request.Name, session.Call.User);
                edits.Delete(await usage.InUseAsync(session.Call));
            });
            return new DeleteLifecycleTemplateResponse();
        });

    private async Task<TemplateMaster> ChangeAsync(
        Session session, Catalog catalog, ChangeLifecycleTemplateRequest request)
    {
        var edits = new TemplateEdits(catalog, request.Name, session.Call.User);
        if (request.Change is TemplateChange.CheckIn or TemplateChange.UndoCheckOut)
        {
            edits.RequireCheckedOut(byThisUser: request.Change == TemplateChange.CheckIn);
            await usage.RequireNoTestObjectsAsync(session.Call, catalog, request.Name);
        }

        var (master, eventName) = request.Change switch
        {
            TemplateChange.Enable => (edits.SetEnabled(true), "enabled"),
            TemplateChange.Disable => (edits.SetEnabled(false), "disabled"),
            TemplateChange.CheckOut => (edits.CheckOut(), "checked-out"),
            TemplateChange.CheckIn => (edits.CheckIn(), "checked-in"),
            TemplateChange.UndoCheckOut => (edits.UndoCheckOut(), "check-out-undone"),
            TemplateChange.Move => (edits.MoveTo(request.Location), "moved"),
            _ => throw Refuse.Field("the change", "one that exists", $"{request.Change}"),
        };
        if (request.Change is TemplateChange.Enable or TemplateChange.Disable)
        {
            await guards.AskAsync(
                session, master.Enabled ? LifecycleEvents.BeforeEnable : LifecycleEvents.BeforeDisable,
                [new() { Subject = new() { Type = "lifecycle", Number = request.Name } }]);
        }

        await session.LogAsync(eventName, "lifecycle", request.Name);
        return master;
    }

    private static LifecycleTemplate Describe(Template template, TemplateMaster master) => new()
    {
        Name = template.Name,
        Version = template.Version,
        Description = template.Description,
        Advanced = template.IsAdvanced,
        Enabled = master.Enabled,
        Location = master.Location,
        CheckedOutBy = master.CheckedOutBy,
        Yaml = template.Yaml,
        States = { template.States.Select(Describe) },
    };

    private static LifecycleTemplate WithoutPeople(LifecycleTemplate template) =>
        new(template) { Yaml = "", Location = "", CheckedOutBy = "" };

    private static LifecycleState Describe(StateDefinition state) => new()
    {
        Key = state.Key,
        Frozen = state.Frozen,
        Locked = state.Locked,
        Gated = state.Gate is not null,
        Transitions = { state.ListTransitions() },
    };
}
