using Plm.Workflow.V1;

namespace Plm.Gateway.Web.Basics;

/// <summary>What the user has begun to write. It waits for them while they look at other pages.</summary>
internal sealed class Unsent
{
    /// <summary>By the id of the work item.</summary>
    public Dictionary<long, CompleteWorkItemRequest> Answers { get; } = [];

    /// <summary>By the master id of the object.</summary>
    public Dictionary<long, string> Comments { get; } = [];
}
