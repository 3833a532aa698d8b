namespace Plm.Common.V1;

/// <summary>The guarded events around a change of domain, which both access and versioning raise.</summary>
public static class DomainEvents
{
    public const string Before = "pre-change-domain";
    public const string After = "post-change-domain";

    public static Subject Describe(Subject subject, string previousDomain, string domain)
    {
        subject.Details["previous_domain"] = previousDomain;
        subject.Details["domain"] = domain;
        return subject;
    }
}
