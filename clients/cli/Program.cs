using Plm.Cli;

[assembly: System.Runtime.Versioning.SupportedOSPlatform("linux")]

var parsed = CommandTree.Parse(args);
return Usage.Check(parsed, args) ?? await parsed.InvokeAsync(new() { ProcessTerminationTimeout = null });
