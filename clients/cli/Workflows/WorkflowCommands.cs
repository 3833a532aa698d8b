namespace Plm.Cli.Workflows;

internal static class WorkflowCommands
{
    public static void AddTo(Command root)
    {
        var workflow = Verb.Group(root, "workflow", "Workflow templates. `plm apply` writes them.");
        Verb.Add(workflow, "list", "List them.", _ => async run =>
        {
            var answer = await run.Server.WorkflowTemplates.ListWorkflowTemplatesAsync(new());
            run.Table(
                answer, answer.Templates, "NAME,VERSION,DESCRIPTION", one => [one.Name, one.Version, one.Description]);
        });
        Verb.Add(workflow, "show", "Print one as YAML or Mermaid.", verb =>
        {
            verb.Formats("yaml", "mermaid", "json");
            var name = verb.Argument("NAME", "Its name.");
            var version = verb.Count("--version", "An earlier version.");
            return async run =>
            {
                var template = (await run.Server.WorkflowTemplates.GetWorkflowTemplateAsync(
                    new() { Name = run[name], Version = version(run) })).Template;
                run.Show(template, () => run.Out.Raw(run.Format == "yaml" ? template.Yaml : template.Mermaid));
            };
        });
        Verb.Add(workflow, "delete", "Delete one that nothing uses.", verb =>
        {
            var name = verb.Argument("NAME", "Its name.");
            return async run =>
                run.Confirm(
                    await run.Server.WorkflowTemplates.DeleteWorkflowTemplateAsync(new() { Name = run[name] }),
                    "Deleted.");
        });
        Verb.Add(workflow, "queues", "Show the work that is queued.", _ => async run =>
        {
            var answer = await run.Server.Processes.ListQueuesAsync(new());
            run.Table(
                answer, answer.Queues, "QUEUE,READY,RUNNING,SCHEDULED,FAILING",
                one => [one.Name, one.Ready, one.Running, one.Scheduled, one.Failing]);
        });
        Verb.Add(root, "raise", "Raise a custom event.", verb =>
        {
            var name = verb.Argument("EVENT", "Its declared name.");
            var number = verb.Text("--object", "The number of what it is about.");
            var revision = verb.Text("--revision", "Its revision. By default the latest.");
            var values = verb.Pairs("--set", "A value, as NAME=VALUE.");
            return async run =>
            {
                var answer = await run.Server.Processes.RaiseEventAsync(new()
                {
                    Name = run[name],
                    Object = run.Has(number) ? new() { Number = run[number], Revision = run[revision] } : null,
                    Values = { values(run) },
                });
                run.Confirm(answer, $"Raised. Processes that were waiting for it: {answer.Listeners}.");
            };
        });
    }
}
