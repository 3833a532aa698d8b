using Grpc.Core;
using Plm.Lifecycle.Model;
using Plm.Lifecycle.Storage;
using Plm.Platform.Text;
using Plm.Versioning.V1;
using Plm.Workflow.V1;

namespace Plm.Lifecycle.Templates;

internal sealed class LifecycleConfigurationApi(
    Database database, CatalogStore store, TemplateUsage usage, StampSearch stamps, Peers peers)
    : ConfigurationPartService.ConfigurationPartServiceBase
{
    public override async Task<ApplyPartResponse> ApplyPart(ApplyPartRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var file = new YamlFile(request.FileName, request.Yaml);
        var answer = new ApplyPartResponse();
        var containers = await Containers.FetchAsync(peers, call);
        var known = await VocabularyAsync(call, file, containers);
        return await database.WriteOnceAsync(call, request, async session =>
        {
            var before = await store.LoadAsync(session);
            async Task ApplyAsync(Catalog catalog)
            {
                var sections = new LifecycleFile(file, catalog, known, answer);
                var edited = sections.Apply(call.User);
                foreach (var (team, item) in sections.RemovedTeams)
                {
                    if (await stamps.FindWithTeamAsync(call, team) is { } version)
                    {
                        item.Fault($"{version.Label} has the team {team}. Give it another team first.");
                    }
                }

                file.ThrowIfFaulty();
                foreach (var name in edited)
                {
                    await usage.RequireNoTestObjectsAsync(call, before, name);
                }

                answer.States.Add(catalog.States);
            }

            var changes = await store.EditAsync(session, ApplyAsync, containers);
            answer.Changes.Add(changes.Select(change => $"{change}"));
            return answer;
        });
    }

    public override async Task<ExportPartResponse> ExportPart(ExportPartRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var catalog = await store.LoadAsync(call);
        catalog.Settings.MapContainers((await Containers.FetchAsync(peers, call)).NameOf);

        // Whoever holds a check-out gets their working copy, since that is what applying the file would replace.
        var templates = catalog.Settings.Masters.Keys.Select(name => catalog.AsSeenBy(name, call.User));
        var sections = new
        {
            Teams = catalog.Settings.Teams.Column(team => new { Name = team.Key, Roles = team.Value }),
            ContainerTeams = catalog.Settings.ContainerTeams.Column(
                team => new { Container = team.Key, Roles = team.Value }),
            Lifecycles = templates.Column(template => new YamlFile(template.Name, template.Yaml).Root.ToPlain()),
            LifecycleRules = catalog.Settings.Rules.OrderBy(rule => rule.Scope, StringComparer.Ordinal).Column(
                rule => new
                {
                    rule.Type,
                    Container = Optional.Text(rule.Container),
                    rule.Lifecycle,
                    Team = Optional.Text(rule.Team),
                }),
        };
        return new() { Yaml = YamlFile.Write(sections) };
    }

    public override async Task<ListTypeUsesResponse> ListTypeUses(
        ListTypeUsesRequest request, ServerCallContext context)
    {
        var catalog = await store.LoadAsync(Call.Of(context));
        var rules = catalog.Settings.Rules.Where(rule => rule.Type == request.Type);
        return new() { Uses = { rules.Select(rule => $"the entry of lifecycle_rules that gives {rule.Lifecycle}") } };
    }

    private async Task<Vocabulary> VocabularyAsync(Call call, YamlFile file, Containers containers)
    {
        var types = await new ObjectService.ObjectServiceClient(peers.As(call)).ListTypesAsync(new());
        var workflows = await new WorkflowTemplateService.WorkflowTemplateServiceClient(peers.As(call))
            .ListWorkflowTemplatesAsync(new());
        return new(
            Types: [.. types.Types_.Select(type => type.Name), .. file.NamesIn("types")],
            Series: [.. types.Series, .. file.NamesIn("series")],
            Workflows: [.. workflows.Templates.Select(template => template.Name), .. file.NamesIn("workflows")],
            Containers: [.. containers.AllNames]);
    }
}
