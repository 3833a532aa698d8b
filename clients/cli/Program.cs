using Plm.Cli;

[assembly: System.Runtime.Versioning.SupportedOSPlatform("linux")]

return await CommandTree.RunAsync(args, Invocation.OfProcess());
