using System.Collections.Concurrent;
using System.Diagnostics;

namespace Plm.Rigs.Chaos;

/// <summary>A stretch of time during which something was so. Times are ticks of one clock.</summary>
internal sealed record Span(string Key, long From, long To, string Who = "")
{
    public TimeSpan Length => Stopwatch.GetElapsedTime(From, To);

    public bool Overlaps(Span other) => From < other.To && other.From < To;
}

/// <summary>What the clients were told, and what was found at the end.</summary>
internal sealed record History
{
    /// <summary>The unique mark of each write that was acknowledged.</summary>
    public ConcurrentBag<string> Acknowledged { get; } = [];

    /// <summary>The marks in the data at the end, each as often as it is there.</summary>
    public List<string> Stored { get; } = [];

    /// <summary>From a grant's answer until the call that gave it up was sent.</summary>
    public ConcurrentBag<Span> Holdings { get; } = [];

    /// <summary>From a revocation's answer until the call that granted again was sent.</summary>
    public ConcurrentBag<Span> Revocations { get; } = [];

    /// <summary>From the sending to the answer of each read that was allowed.</summary>
    public ConcurrentBag<Span> Accesses { get; } = [];

    /// <summary>For each BOM that was read, the revisions of parts that are only ever released together.</summary>
    public ConcurrentBag<string[]> Readings { get; } = [];

    /// <summary>From the sending of each large job until all had followed from it. No fault is dealt then.</summary>
    public ConcurrentBag<Span> LargeJobs { get; } = [];

    /// <summary>By kind, the calls before and during those jobs that name none of their objects.</summary>
    public ConcurrentBag<Span> UnrelatedCalls { get; } = [];

    /// <summary>The events in the logs, as service/position.</summary>
    public List<string> Logged { get; } = [];

    public ConcurrentBag<string> Delivered { get; } = [];

    /// <summary>Processes that are open, and queues that are not empty, once all has been back for a while.</summary>
    public List<string> Unfinished { get; } = [];

    /// <summary>What <c>plm verify</c> found, and answers that no fault excuses.</summary>
    public ConcurrentBag<string> Damage { get; } = [];
}
