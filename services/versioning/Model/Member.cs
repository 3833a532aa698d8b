namespace Plm.Versioning.Model;

/// <summary>The iteration of one object that a baseline holds, or that is shared with a sandbox.</summary>
internal sealed record Member(VersionId VersionId, IterationId IterationId, int Iteration);
