namespace Plm.Versioning.Model;

/// <summary>What one reservation at a time can be held on.</summary>
internal readonly record struct Slot(MasterId MasterId, string Type);

/// <summary>A reservation.</summary>
internal sealed record Hold(
    Slot Slot, string Holder, DateTimeOffset Until, bool Enforced, bool AdminOverride, bool WorkflowOverride)
{
    public string Describe() => $"{Holder} has reserved it until {Until.UtcDateTime:s}Z";
}
