namespace Plm.Change.Model;

/// <summary>A cause that refuses a release. The child is set when the cause is that it is unreleased.</summary>
internal sealed record Blocker(ObjectVersion Subject, string Cause, ObjectVersion? Child = null)
{
    /// <summary>An unreleased child may yet be released during the review.</summary>
    public bool StopsSubmission => Child is null;

    /// <summary>Nothing is wrong with the change, but its reviewers have not seen it as it now is.</summary>
    public bool StartsReviewAgain { get; init; }

    /// <summary>The text of the warning that a change policy has made this of.</summary>
    public string? Warning { get; init; }

    /// <summary>All that the warning tells of.</summary>
    public IReadOnlyList<ObjectVersion> Mentioned { get; init; } = [];

    public IEnumerable<ObjectVersion> Named => Child is null ? [Subject, .. Mentioned] : [Subject, Child];

    /// <summary>Words it without naming a version that the reader may not read.</summary>
    public string Describe(Func<ObjectVersion, bool> mayName)
    {
        var subject = mayName(Subject) ? NameOf(Subject) : "A result";
        if (Warning is not null && Named.All(mayName))
        {
            return $"{subject} {Cause}: {Warning}";
        }

        if (Child is null)
        {
            // A cause that another service has worded may name the subject again.
            var cause = mayName(Subject) ? Cause : Cause.Replace(Subject.Label, "it", StringComparison.Ordinal);
            return $"{subject} {cause}.";
        }

        var child = mayName(Child) ? Child.Number : "a part";
        return $"{subject} uses {child}, {Cause}.";
    }

    public static RefusalException Refusal(string message, List<Blocker> blockers, Func<ObjectVersion, bool> mayName) =>
        new(ErrorReason.ReleaseBlocked, message)
        {
            Problems = blockers.ConvertAll(blocker => blocker.Describe(mayName)),
        };

    private static string NameOf(ObjectVersion version) =>
        version.IsChangeItem() ? version.Number : version.Label;
}
