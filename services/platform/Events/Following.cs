namespace Plm.Platform.Events;

/// <summary>
/// What a service does about another's events. Calls that it makes to others must be safe to repeat. Events about one
/// version come in order, and those that share no version may come in any order, or at the same time.
/// </summary>
public sealed record Following(string Source, Func<Session, Event, Task> HandleAsync)
{
    /// <summary>Many events share a transaction, which suits a handler that mostly has nothing to do.</summary>
    public bool InBatches { get; init; }

    /// <summary>The other events are passed over without a transaction of their own.</summary>
    public Func<Event, bool> Concerns { get; init; } = _ => true;

    /// <summary>Does what the handler has put off for the events of a scope.</summary>
    public Func<Call, EventScope, Task> FinishAsync { get; init; } = (_, _) => Task.CompletedTask;
}
