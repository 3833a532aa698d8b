namespace Plm.Workflow.Engine;

/// <summary>What a step asks of the world.</summary>
internal abstract record Effect;

/// <summary>An entry for the audit trail.</summary>
internal sealed record Happened(string Name, string Node, Dictionary<string, string> Details) : Effect;

internal sealed record Notify(string User, string Text, bool MailOnly = false) : Effect;

internal sealed record CallAction(string Node, int Pass, Dictionary<string, string> Arguments) : Effect;

/// <summary>
/// A sub-process is to be brought in line with its node: started, suspended, resumed or terminated. Only a start has
/// inputs.
/// </summary>
internal sealed record SteerChild(string Node, int Pass, Dictionary<string, string>? Inputs) : Effect;

/// <summary>
/// A node now listens. The condition is checked once that is stored, so that nothing can fall in between.
/// </summary>
internal sealed record Subscribed : Effect;
