namespace Plm.Tests.Harness;

/// <summary>For tests that disturb a shared server. They run last, with nothing beside them.</summary>
[CollectionDefinition(DisableParallelization = true)]
public sealed class Alone;
