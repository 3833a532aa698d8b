namespace Plm.Tests;

/// <summary>
/// For tests that disturb a shared server. They run last, with nothing beside them. This hides
/// <see cref="Harness.Alone"/>, because xUnit reads a collection's definition only from the assembly that it runs.
/// </summary>
[CollectionDefinition(DisableParallelization = true)]
public sealed class Alone;
