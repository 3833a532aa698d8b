namespace Plm.Versioning.Model;

/// <summary>
/// Names one version as a caller does: by its id, or by its master or number. The texts are as they were typed, and
/// empty where nothing was.
/// </summary>
internal sealed record VersionRef
{
    public VersionId? Id { get; init; }

    public MasterId? MasterId { get; init; }

    public PartNumber? Number { get; init; }

    /// <summary>With none, the latest is meant.</summary>
    public string Revision { get; init; } = "";

    /// <summary>With none, the view in which the object began is meant.</summary>
    public string View { get; init; } = "";

    /// <summary>Names the copy or new object in this sandbox. A read falls back to the enterprise's version.</summary>
    public string Sandbox { get; init; } = "";

    /// <summary>The number of the notice, or of its task, whose draft is meant.</summary>
    public string Change { get; init; } = "";

    /// <summary>The same, where the notice is known already.</summary>
    public VersionId? NoticeId { get; init; }

    /// <summary>A write is refused unless the version still has this etag.</summary>
    public string Etag { get; init; } = "";

    public bool NamesNothing => Id.OrZero() == 0 && MasterId.OrZero() == 0 && string.IsNullOrWhiteSpace(Number?.Text);

    /// <summary>It names a version by itself, and leaves no choice among revisions.</summary>
    public bool NamesRevision => Id is not null || Revision.Length > 0;

    public static VersionRef To(VersionId id) => new() { Id = id };

    public static VersionRef To(MasterId id) => new() { MasterId = id };

    public static VersionRef To(PartNumber number) => new() { Number = number };

    /// <summary>The same object as a sandbox has it, where no notice has a draft.</summary>
    public VersionRef In(SandboxName sandbox) => Change.Length == 0
        ? this with { Sandbox = sandbox.Text }
        : throw Refuse.Invalid("A sandbox's work is no draft of a notice.");

    public static RefusalException Unnamed() => Refuse.Field("an object", "named by its number or id", "");

    /// <summary>The one answer for both a missing and an unreadable object.</summary>
    public RefusalException Missing() =>
        this is { Id: null, MasterId: null, Number: null } ? Unnamed() : Refuse.Missing(Describe());

    public string Describe()
    {
        if (Id is not null)
        {
            return $"version {Id}";
        }

        if (MasterId is not null)
        {
            return $"master {MasterId} {Revision}".TrimEnd();
        }

        var name = $"{Number} {Revision}".Trim();
        return View.Length > 0 ? $"{name} ({View})" : name;
    }
}
