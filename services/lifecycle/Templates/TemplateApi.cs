using Grpc.Core;
using Plm.Lifecycle.Operations;
using Plm.Lifecycle.V1;
using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Platform.Text;

namespace Plm.Lifecycle.Templates;

internal sealed class TemplateApi(Database database, CatalogStore store, Guards guards)
    : LifecycleTemplateService.LifecycleTemplateServiceBase
{
    public override async Task<ListLifecycleTemplatesResponse> ListLifecycleTemplates(
        ListLifecycleTemplatesRequest request, ServerCallContext context)
    {
        var catalog = await store.LoadAsync(Call.Of(context));
        return new()
        {
            Templates =
            {
                catalog.Settings.Masters.Select(one => Describe(catalog.Of(one.Key, one.Value.Version), one.Value)),
            },
        };
    }

    public override async Task<GetLifecycleTemplateResponse> GetLifecycleTemplate(
        GetLifecycleTemplateRequest request, ServerCallContext context)
    {
        var catalog = await store.LoadAsync(Call.Of(context));
        var master = catalog.MasterOf(request.Name);
        var version = request.WorkingCopy
            ? master.WorkingVersion
            : request.Version != 0 ? request.Version : master.Version;
        return new()
        {
            Template = Describe(
                catalog.Templates.GetValueOrDefault($"{request.Name}/{version}")
                    ?? throw Refuse.NotFound("such version of", request.Name),
                master),
        };
    }

    public override Task<ChangeLifecycleTemplateResponse> ChangeLifecycleTemplate(
        ChangeLifecycleTemplateRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
    {
        var answer = new ChangeLifecycleTemplateResponse();
        await store.EditAsync(session, async catalog =>
        {
            var (master, happened) = await ChangeAsync(session.Call, catalog, request);
            if (request.Change is TemplateChange.Enable or TemplateChange.Disable)
            {
                await guards.AskAsync(
                    session, master.Enabled ? MoveGuards.Enable : MoveGuards.Disable,
                    [new() { Subject = new() { Type = "lifecycle", Number = request.Name } }]);
            }

            catalog.Settings.Masters[request.Name] = master;
            answer.Template = Describe(catalog.Of(request.Name, master.Version), master);
            await session.LogAsync(happened, "lifecycle", request.Name);
        });
        return answer;
    });

    public override Task<DeleteLifecycleTemplateResponse> DeleteLifecycleTemplate(
        DeleteLifecycleTemplateRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
    {
        await store.EditAsync(session, async catalog =>
        {
            var (name, holder) = (request.Name, catalog.MasterOf(request.Name).CheckedOutBy);
            var obstacle = (await store.InUseAsync(session.Call))
                .Any(key => catalog.Templates.GetValueOrDefault(key)?.Name == name) ? "objects are in it"
                : catalog.Settings.Rules.Find(
                    rule => rule.Lifecycle == name) is { } rule ? $"the rule for {rule.Scope} picks it"
                : holder.Length > 0 ? $"{holder} has it checked out"
                : null;
            catalog.Settings.Masters.Remove(
                obstacle is null
                    ? name
                    : throw new RefusalException(ErrorReason.InUse, $"Cannot delete {name}: {obstacle}."));
        });
        return new DeleteLifecycleTemplateResponse();
    });

    private async Task<(Master Master, string Event)> ChangeAsync(
        Call call, Catalog catalog, ChangeLifecycleTemplateRequest request)
    {
        var (name, master) = (request.Name, catalog.MasterOf(request.Name));
        if (request.Change is TemplateChange.CheckIn or TemplateChange.UndoCheckOut)
        {
            if (master.CheckedOutBy.Length == 0
                || (request.Change == TemplateChange.CheckIn && master.CheckedOutBy != call.User))
            {
                throw new RefusalException(
                    ErrorReason.NotCheckedOut, $"You have not checked out the life cycle {name}.");
            }

            await store.RequireNoTestObjectsAsync(call, catalog, name);
        }

        var free = master with { CheckedOutBy = "", WorkingVersion = 0 };
        int Copy(int version, bool workingCopy) => CatalogStore.Add(catalog, catalog.Of(name, version), workingCopy);
        return request.Change switch
        {
            TemplateChange.Enable => (master with { Enabled = true }, "enabled"),
            TemplateChange.Disable => (master with { Enabled = false }, "disabled"),
            TemplateChange.CheckOut when master.CheckedOutBy.Length > 0 =>
                throw new RefusalException(
                    ErrorReason.CheckedOut, $"{master.CheckedOutBy} has the life cycle {name} checked out."),
            TemplateChange.CheckOut =>
                (
                    master with { CheckedOutBy = call.User, WorkingVersion = Copy(master.Version, workingCopy: true) },
                    "checked-out"),
            TemplateChange.CheckIn =>
                (free with { Version = Copy(master.WorkingVersion, workingCopy: false) }, "checked-in"),
            TemplateChange.UndoCheckOut => (free, "check-out-undone"),
            TemplateChange.Move => (master with { Location = LocationOf(request.Location, call.User) }, "moved"),
            _ => throw Refuse.Field("the change", "one that exists", $"{request.Change}"),
        };
    }

    private static string LocationOf(string given, string user) =>
        Array.Find(
            [Master.SystemCabinet, Master.CabinetOf(user)],
            allowed => allowed.Equals(Names.Path("the location", given), StringComparison.OrdinalIgnoreCase))
            ?? throw Refuse.Invalid(
                $"A life cycle lives in {Master.SystemCabinet}, or in your cabinet {Master.CabinetOf(user)}.");

    private static LifecycleTemplate Describe(Template template, Master master) => new()
    {
        Name = template.Name,
        Version = template.Version,
        Description = template.Description,
        Advanced = template.IsAdvanced,
        Enabled = master.Enabled,
        Location = master.Location,
        CheckedOutBy = master.CheckedOutBy,
        Yaml = template.Yaml,
        States =
        {
            template.States.Select(
                state => new LifecycleState
                {
                    Key = state.Key,
                    Frozen = state.Frozen,
                    Locked = state.Locked,
                    Gated = state.Gate is not null,
                    Transitions =
                    {
                        state.Transitions.SelectMany(
                            kind => kind.Value, (kind, to) => new StateTransition { Kind = kind.Key, To = to }),
                    },
                }),
        },
    };
}
