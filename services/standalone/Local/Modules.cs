namespace Plm.Standalone.Local;

/// <summary>The services that one machine runs, backs up and restores.</summary>
internal static class Modules
{
    /// <summary>In the order in which they start.</summary>
    public static IReadOnlyList<ServiceModule> All { get; } =
    [
        new Access.AccessModule(), new Versioning.VersioningModule(), new Effectivity.EffectivityModule(),
        new Workflow.WorkflowModule(), new Lifecycle.LifecycleModule(), new Change.ChangeModule(),
    ];
}
