namespace Plm.Versioning.Exchange.Readers.Fields;

/// <summary>What a column can hold. Fields pick their columns in this order.</summary>
internal enum Field
{
    Number,
    Name,
    Quantity,
    Unit,
    Level,
    Parent,
    Designators,
    FindNumber,
    Footprint,
    Value,
    NotFitted,
    Fitted,
    Substitutes,
}
