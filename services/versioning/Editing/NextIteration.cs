using Plm.Hooks.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Editing;

/// <summary>What checking in one working copy will do.</summary>
/// <param name="Copy">The working copy, showing the number that it will get.</param>
/// <param name="Superseded">The iteration that has been the latest.</param>
internal sealed record NextIteration(Version Copy, (IterationId Id, string Label) Superseded)
{
    /// <summary>What was merged into the working copy, if anything.</summary>
    public Version? MergeSource { get; init; }

    public GuardedObject ToGuarded() => Copy.ToGuarded(new IterationChange
    {
        Superseded = new() { Id = Superseded.Id.Value, VersionId = Copy.Id.Value, Label = Superseded.Label },
        MergeSource = MergeSource?.ToIterationRef(),
    });
}
