using Plm.Common.V1;

namespace Plm.Hooks.V1;

public sealed partial class GuardedObject
{
    public static GuardedObject Of(ObjectVersion version) => new()
    {
        Subject = version.ToSubject(),
        TypePath = { version.TypePath },
        Attributes = { version.Attributes },
        Container = version.Container,
        ContainerConfiguredAs = version.ContainerConfiguredAs,
        Owner = version.Owner,
    };
}
