using Plm.Cli.Access;
using Plm.Cli.Branches;
using Plm.Cli.Changes;
using Plm.Cli.Lifecycles;
using Plm.Cli.Objects;
using Plm.Cli.Operations;
using Plm.Cli.Structures;
using Plm.Cli.Workflows;

[assembly: System.Runtime.Versioning.SupportedOSPlatform("linux")]

var root = new RootCommand("Controls parts, BOMs and changes: which revision belongs in which unit.") { Verb.Data };
Action<Command>[] features =
[
    DemoCommand.AddTo, ServeCommand.AddTo, ImportCommand.AddTo, BomCommands.AddTo, BaselineCommands.AddTo,
    ViewCommands.AddTo, SandboxCommands.AddTo,
    ObjectCommands.AddTo, IterationCommands.AddTo, EditCommands.AddTo, FileCommands.AddTo, SearchCommands.AddTo,
    ReservationCommands.AddTo, LineCommands.AddTo, StateCommands.AddTo, EffectivityCommands.AddTo,
    ChangeCommands.AddTo, TaskCommands.AddTo,
    InboxCommands.AddTo, ProcessCommands.AddTo, WorkflowCommands.AddTo, LifecycleCommands.AddTo,
    FolderCommands.AddTo, SignInCommands.AddTo, DirectoryCommands.AddTo,
    DomainCommands.AddTo, RuleCommands.AddTo, AdHocCommands.AddTo, CheckCommands.AddTo, ConfigurationCommands.AddTo,
    EventCommands.AddTo, GuardCommands.AddTo,
];
Array.ForEach(features, add => add(root));

// A part number may start with @, which must not be read as the name of a file of arguments.
var parsed = root.Parse(
    args, new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
return Usage.Check(parsed, args) ?? await parsed.InvokeAsync(new() { ProcessTerminationTimeout = null });
