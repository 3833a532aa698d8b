using Plm.Access.V1;
using Plm.Client;
using Plm.Workflow.V1;

namespace Plm.Tests.Harness;

public static class ProcessSteps
{
    /// <summary>Applies a workflow template, given without its name.</summary>
    public static Task<ApplyConfigurationResponse> DefineAsync(
        this Scene scene, string name, string body, string rest = "") =>
        scene.ApplyAsync($"workflows:\n  - name: ~{name}\n    {body.Trim().ReplaceLineEndings("\n    ")}\n{rest}");

    /// <summary>Applies a template whose nodes follow one another. A node's name is its place, as in n1.</summary>
    public static Task<ApplyConfigurationResponse> ChainAsync(
        this Scene scene, string name, string head, params string[] nodes)
    {
        string[] all = ["kind: start", .. nodes, "kind: end"];
        var links = all.Skip(1).Select((_, index) => $"{{ from: n{index}, to: n{index + 1} }}");
        return scene.DefineAsync(
            name,
            $"nodes: [{string.Join(", ", all.Select((keys, index) => $"{{ name: n{index}, {keys} }}"))}]\nlinks: "
                + $"[{string.Join(", ", links)}]\n{head}");
    }

    public static async Task<Process> StartAsync(
        this Scene scene, string template, string number, PlmClient by = null) =>
        (await (by ?? scene.Admin).Processes.StartProcessAsync(
            new() { Template = scene.Prefix + template, Object = scene.Ref(number) })).Process;

    public static async Task<Process> AnswerAsync(
        this Scene scene, Person person, string number, string vote = "", string password = "") =>
        (await person.Client.Tasks.CompleteWorkItemAsync(
            new() { Object = scene.Ref(number), Vote = vote, Password = password })).Process;

    public static async Task<Process> OrderAsync(
        this Scene scene, Process process, ProcessOrder order, string node = "") =>
        (await scene.Admin.Processes.ControlProcessAsync(
            new() { Id = process.Id, Order = order, Node = node })).Process;

    public static async Task<IList<Process>> ProcessesAsync(this Scene scene, string number) =>
        (await scene.Admin.Processes.ListProcessesAsync(new() { Object = scene.Ref(number) })).Processes;

    public static async Task<Process> AwaitAsync(this Scene scene, Process process, Func<Process, bool> condition)
    {
        await UntilAsync($"process {process.Id} moves on", async () =>
            condition(process = (await scene.Admin.Processes.GetProcessAsync(new() { Id = process.Id })).Process));
        return process;
    }

    public static Task<Process> AwaitEndAsync(this Scene scene, Process process) =>
        scene.AwaitAsync(process, now => now.State == "executed");
}
