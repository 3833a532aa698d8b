using Grpc.Core;
using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Workflow.Storage;
using Plm.Workflow.Templates;
using Plm.Workflow.V1;
using Plm.Workflow.Views;

namespace Plm.Workflow.Configuration;

internal sealed class TemplateApi(Database database, TemplateStore templates, Guards guards)
    : WorkflowTemplateService.WorkflowTemplateServiceBase
{
    public const string GuardedEvent = "pre-delete-template";

    public override Task<ListWorkflowTemplatesResponse> ListWorkflowTemplates(
        ListWorkflowTemplatesRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var answer = new ListWorkflowTemplatesResponse();
            foreach (var stored in await TemplateStore.LatestAsync(session))
            {
                var template = await DescribeAsync(session, stored);
                answer.Templates.Add(session.Call.IsOutsider ? new(template) { Yaml = "" } : template);
            }

            return answer;
        });

    public override Task<GetWorkflowTemplateResponse> GetWorkflowTemplate(
        GetWorkflowTemplateRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            session.Call.RequireInsider("the definitions of workflows");
            var stored = await TemplateStore.FindAsync(session, request.Name, request.Version);
            return new GetWorkflowTemplateResponse { Template = await DescribeAsync(session, stored) };
        });

    public override Task<DeleteWorkflowTemplateResponse> DeleteWorkflowTemplate(
        DeleteWorkflowTemplateRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            await session.LockAsync(WorkflowFile.Lock);
            var name = (await TemplateStore.FindAsync(session, request.Name)).Name;
            var running = await ProcessStore.FindOpenOfTemplateAsync(session, name);
            var caller = (await TemplateStore.LatestAsync(session))
                .Find(other => other.Name != name && TemplateReader.Parse(other.Yaml).Calls(name));
            if (running is not null || caller is not null)
            {
                throw new RefusalException(
                    ErrorReason.InUse, $"Cannot delete {name}: {caller?.Name ?? $"process {running}"} uses it.");
            }

            var subject = new Subject { Type = "workflow", Number = name };
            await guards.AskAsync(session, GuardedEvent, [new() { Subject = subject }]);
            await TemplateStore.DeleteAsync(session, name);
            await session.LogAsync("deleted", "workflow", name);
            return new DeleteWorkflowTemplateResponse();
        });

    public override Task<ListApprovingRolesResponse> ListApprovingRoles(
        ListApprovingRolesRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var roles = new List<Role>();
            var names = new List<string> { request.Name };
            for (var index = 0; index < names.Count; index++)
            {
                var stored = await TemplateStore.FindAsync(session, names[index]);
                var template = await templates.GetAsync(session, stored.Name, stored.Version);
                roles.AddRange(template.ApprovingRoles.Select(
                    role => new Role { Name = role, Members = { template.Roles.GetValueOrDefault(role) ?? [] } }));
                var called = template.Nodes.Values.Where(node => node.Kind == NodeKind.SubProcess);
                names.AddRange([.. called.Select(node => node.Target).Except(names)]);
            }

            return new ListApprovingRolesResponse { Roles = { roles.DistinctBy(role => role.Name) } };
        });

    private async Task<WorkflowTemplate> DescribeAsync(Session session, StoredTemplate stored)
    {
        var template = await templates.GetAsync(session, stored.Name, stored.Version);
        return new()
        {
            Name = stored.Name,
            Version = stored.Version,
            Description = template.Description,
            Yaml = stored.Yaml,
            Mermaid = Diagram.Of(template),
            Graph = Diagram.GraphOf(template),
        };
    }
}
