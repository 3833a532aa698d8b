namespace Plm.Versioning.Exchange.Incoming;

/// <summary>
/// The fields of a line that a file may be silent on. A stated field replaces the stored value even when it is empty,
/// and any other field leaves the stored value alone.
/// </summary>
[Flags]
internal enum StatedFields
{
    None = 0,
    Unit = 1,
    FindNumber = 2,
    Designators = 4,
    Substitutes = 8,

    /// <summary>Whether the part is fitted. A line that is marked as not fitted counts as that in any case.</summary>
    Fitting = 16,
}
