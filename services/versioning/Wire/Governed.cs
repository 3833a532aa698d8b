namespace Plm.Versioning.Wire;

/// <summary>Something that access decides on, and the subject by which a refusal names it.</summary>
internal sealed record Governed(AccessTarget Target, Subject Subject)
{
    /// <summary>A folder, baseline or sandbox. It has no id, since ad hoc entries are only on versions.</summary>
    public static Governed Of(string type, string name, long domainId, string state = "", string owner = "") => new(
        new AccessTarget(domainId, [type], state) { Owner = owner },
        new Subject { Type = type, Number = name, State = state });

    public static Governed Of(VersionSummary version) => new(TargetOf(version), version.ToSubject());

    public static AccessTarget TargetOf(VersionSummary version) =>
        new(version.Master.DomainId, version.Type.Steps, version.State.Text)
        {
            Id = version.Id.Value,
            OriginalId = version.OriginalId.OrZero(),
            Owner = version.Owner,
            Phase = version.Lifecycle.Phase,
        };
}
