using Plm.Common.V1;

namespace Plm.Access.V1;

public sealed partial class ObjectFacts
{
    public static ObjectFacts Of(ObjectVersion version) => new()
    {
        Id = version.Id,
        OriginalId = version.OriginalId,
        Owner = version.Owner,
        Phase = version.Lifecycle?.Phase ?? "",
    };
}
