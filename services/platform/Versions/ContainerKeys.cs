using Plm.Hooks.V1;

namespace Plm.Platform.Versions;

/// <summary>
/// Services keep a container's configuration under a key that never changes, so a renaming is one write in versioning.
/// The key is the container's first name, unless a renamed one still had that key. Outside any container it is empty.
/// </summary>
public static class ContainerKeys
{
    public static string ContainerKey(this ObjectVersion version) =>
        Optional.Text(version.ContainerConfiguredAs) ?? version.Container;

    public static string ContainerKey(this GuardedObject guarded) =>
        Optional.Text(guarded.ContainerConfiguredAs) ?? guarded.Container;
}
