using Plm.Common.V1;

namespace Plm.Client.Collections;

public enum KeyKind
{
    /// <summary>One iteration, which never changes.</summary>
    Iteration,

    /// <summary>One revision, at whichever iteration is its latest.</summary>
    Version,

    /// <summary>An object with all its revisions. It loads as the latest.</summary>
    Master,
}

/// <summary>Which keys a collection holds.</summary>
[Flags]
public enum KeyMask
{
    /// <summary>Iteration keys and master keys.</summary>
    Identifier = 1,

    /// <summary>Version keys. With both flags: version keys and master keys.</summary>
    Version = 2,
}

/// <summary>
/// Names an object without loading it. The type path, as in "part/casting", is only for filtering by type.
/// </summary>
public readonly record struct ObjectKey(KeyKind Kind, long Id, string TypePath = "")
{
    public static ObjectKey Of(ObjectVersion loaded, KeyKind kind) =>
        new(
            kind,
            kind switch { KeyKind.Iteration => loaded.IterationId, KeyKind.Version => loaded.Id, _ => loaded.MasterId },
            string.Join('/', loaded.TypePath));

    public bool Equals(ObjectKey other) => (Kind, Id) == (other.Kind, other.Id);

    public override int GetHashCode() => HashCode.Combine(Kind, Id);
}
