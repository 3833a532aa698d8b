namespace Plm.Versioning.Reservations;

/// <summary>A reservation that is asked for, and the version by which its object was named.</summary>
internal sealed record Claim(Version Version, Hold Hold)
{
    /// <summary>Another user whose check-out is in its way.</summary>
    public string? Rival { get; init; }

    public bool LosesTo(Dictionary<Slot, Hold> held) => Obstacle(held) is not null;

    /// <summary>Why it cannot be granted, or null if it can.</summary>
    public string? Obstacle(Dictionary<Slot, Hold> held)
    {
        if (Rival is not null)
        {
            return $"{Rival} has it checked out";
        }

        return held.TryGetValue(Hold.Slot, out var hold) && hold.Holder != Hold.Holder ? hold.Describe() : null;
    }

    /// <summary>A plain request for what its holder has enforced only moves the expiry.</summary>
    public Claim Renewing(Dictionary<Slot, Hold> held) =>
        !Hold.Enforced && held.GetValueOrDefault(Hold.Slot) is { Enforced: true } own && own.Holder == Hold.Holder
            ? this with { Hold = own with { Until = Hold.Until } }
            : this;
}
