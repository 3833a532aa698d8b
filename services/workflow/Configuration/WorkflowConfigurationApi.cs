using Grpc.Core;
using Plm.Platform.Text;
using Plm.Workflow.Storage;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Configuration;

internal sealed class WorkflowConfigurationApi(Database database, VersioningPeer versioning)
    : ConfigurationPartService.ConfigurationPartServiceBase
{
    public override Task<ApplyPartResponse> ApplyPart(ApplyPartRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var file = new YamlFile(request.FileName, request.Yaml);
            var sections = new WorkflowFile(session, file);
            var storedTypes = (await versioning.TypePathsAsync(session.Call)).Keys;
            await sections.ApplyAsync([.. storedTypes, .. file.NamesIn("types")]);
            return sections.Answer;
        });

    public override async Task<ListTypeUsesResponse> ListTypeUses(
        ListTypeUsesRequest request, ServerCallContext context)
    {
        var uses =
            from stored in await database.ReadAsync(Call.Of(context), TemplateStore.LatestAsync)
            where TemplateReader.Parse(stored.Yaml).Nodes.Values.Any(node => node.Subscription?.Type == request.Type)
            select $"the workflow {stored.Name}";
        return new() { Uses = { uses } };
    }

    public override Task<ExportPartResponse> ExportPart(ExportPartRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var actions = (await ActionStore.AllAsync(session)).Values.Where(action => !action.IsBuiltIn);
            var sections = new
            {
                Actions = actions.Column(
                    one => new { one.Name, one.Address, Deadline = $"{one.Deadline.TotalSeconds}s", one.Events }),
                CustomEvents = await CustomEventStore.AllAsync(session),
                Workflows = (await TemplateStore.LatestAsync(session))
                    .Column(one => new YamlFile(one.Name, one.Yaml).Root.ToPlain()),
            };
            return new ExportPartResponse { Yaml = YamlFile.Write(sections) };
        });
}
