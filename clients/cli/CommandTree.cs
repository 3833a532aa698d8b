using System.CommandLine.Help;
using System.CommandLine.Invocation;
using Plm.Cli.Access;
using Plm.Cli.Branches;
using Plm.Cli.Changes;
using Plm.Cli.Lifecycles;
using Plm.Cli.Objects;
using Plm.Cli.Operations;
using Plm.Cli.Structures;
using Plm.Cli.Workflows;

namespace Plm.Cli;

internal static class CommandTree
{
    private static readonly Action<Command>[] Features =
    [
        DemoCommand.AddTo, ServeCommand.AddTo, ImportCommand.AddTo, BomCommands.AddTo, BaselineCommands.AddTo,
        ViewCommands.AddTo, SandboxCommands.AddTo, ObjectCommands.AddTo, IterationCommands.AddTo, EditCommands.AddTo,
        FileCommands.AddTo, SearchCommands.AddTo, ReservationCommands.AddTo, LineCommands.AddTo, StateCommands.AddTo,
        EffectivityCommands.AddTo, ChangeCommands.AddTo, TaskCommands.AddTo, InboxCommands.AddTo, ProcessCommands.AddTo,
        WorkflowCommands.AddTo, LifecycleCommands.AddTo, FolderCommands.AddTo, SignInCommands.AddTo,
        DirectoryCommands.AddTo, DomainCommands.AddTo, RuleCommands.AddTo, AdHocCommands.AddTo, CheckCommands.AddTo,
        ConfigurationCommands.AddTo, EventCommands.AddTo, GuardCommands.AddTo, WebhookCommands.AddTo,
        StatusCommands.AddTo, BackupCommands.AddTo, DiscussionCommands.AddTo, AuditCommand.AddTo,
    ];

    public static RootCommand Create()
    {
        var root = new RootCommand("Controls parts, BOMs and changes: which revision belongs in which unit.")
        {
            new Option<string>(Run.DataOption)
            {
                Description = "The data folder. By default PLM_DATA, or else plm in your data directory.",
                HelpName = "FOLDER",
                Recursive = true,
            },
        };
        Array.ForEach(Features, add => add(root));
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new ExampleHelp((SynchronousCommandLineAction)help.Action!);
        return root;
    }

    /// <summary>A part number may start with @, which must not be read as the name of a file of arguments.</summary>
    public static ParseResult Parse(string[] args) =>
        Create().Parse(args, new() { ResponseFileTokenReplacer = null, EnablePosixBundling = false });

    public static async Task<int> RunAsync(string[] args, Invocation invocation)
    {
        var parsed = Parse(args);
        if (Usage.FaultsOf(parsed, args) is [_, ..] faults)
        {
            faults.ForEach(invocation.Tell);
            return Usage.ExitCode;
        }

        // A server takes the signals itself, and as long as it needs to stop.
        invocation.ProcessTerminationTimeout = null;
        return await parsed.InvokeAsync(invocation);
    }
}
