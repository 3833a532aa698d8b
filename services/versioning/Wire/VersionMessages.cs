using Google.Protobuf.WellKnownTypes;

namespace Plm.Versioning.Wire;

/// <summary>
/// Writes the versions of one answer. What was released together shares its stamps, so each is made once.
/// </summary>
/// <param name="endItems">The numbers that the ranges give for their end items.</param>
internal sealed class VersionMessages(ReadableNumbers endItems)
{
    private readonly Dictionary<LifecycleFacts, LifecycleStamp> _lifecycles = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<RangeStamp, EffectivityStamp> _ranges = new(ReferenceEqualityComparer.Instance);

    /// <summary>For an answer that lists no files, and does not name the end items of ranges.</summary>
    public static IEnumerable<ObjectVersion> Plain(IEnumerable<Version> versions) =>
        versions.Select(new VersionMessages(ReadableNumbers.None).Full);

    /// <inheritdoc cref="Plain(IEnumerable{Version})"/>
    public static ObjectVersion Plain(Version version) => new VersionMessages(ReadableNumbers.None).Full(version);

    /// <summary>The fields that a brief answer has.</summary>
    public ObjectVersion Brief(VersionSummary version) => new()
    {
        Id = version.Id.Value,
        MasterId = version.MasterId.Value,
        Number = version.Number.Text,
        Name = version.Master.Name,
        Type = version.Type.Name,
        TypePath = { version.Type.Steps },
        DomainId = version.Master.DomainId,
        Revision = version.Revision.Text,
        RevisionOrder = version.RevisionOrder,
        OneOffOf = version.OneOffOf.OrZero(),
        View = version.View?.Text ?? "",
        UpstreamId = version.UpstreamId.OrZero(),
        OutOfDate = version.IsOutOfDate,
        Owner = version.Owner,
        Iteration = version.Iteration,
        IterationId = version.IterationId.Value,
        WorkingCopy = version.IsWorkingCopy,
        State = version.State.Text,
        Lifecycle = MessageOf(version.Lifecycle),
        Effectivities = { version.Ranges.Select(MessageOf) },
        Indicators = { version.Indicators },
        Sandbox = version.Sandbox?.Text ?? "",
        OriginalId = version.OriginalId.OrZero(),
        OriginalMasterId = version.Master.OriginalId.OrZero(),
        Terminal = version.IsTerminal,
        ChangeId = version.NoticeId.OrZero(),
        SetAside = version.IsSetAside,
    };

    /// <summary>All fields but the files.</summary>
    public ObjectVersion Full(Version version)
    {
        var message = Brief(version);
        message.Folder = version.Filing.Folder;
        message.Container = version.Filing.Container;
        message.ContainerConfiguredAs = version.Filing.ConfiguredAs;
        message.InheritsDomain = version.Filing.InheritsDomain;
        message.Series = version.Series;
        message.Etag = version.Etag;
        message.CheckedOutBy = version.CheckedOutBy ?? "";
        message.Sandboxed = version.HasSandboxCopies;
        message.Attributes.Add(version.Attributes.ToDictionary());
        message.Author = version.Author;
        message.Note = version.Note;
        message.CheckInTime = version.CheckInTime?.ToTimestamp();
        message.Retired = version.Retired?.Text ?? "";
        message.BaseIterationId = version.BaseIterationId.OrZero();
        message.UpstreamIterationId = version.UpstreamIterationId.OrZero();
        message.NewerUpstreamIterationId = version.NewerUpstreamIterationId.OrZero();
        return message;
    }

    private LifecycleStamp MessageOf(LifecycleFacts facts)
    {
        if (!_lifecycles.TryGetValue(facts, out var message))
        {
            message = facts.ToMessage();
            _lifecycles[facts] = message;
        }

        return message;
    }

    private EffectivityStamp MessageOf(RangeStamp stamp)
    {
        if (!_ranges.TryGetValue(stamp, out var message))
        {
            message = stamp.ToMessage(endItems.Find(stamp.Scope.EndItem));
            _ranges[stamp] = message;
        }

        return message;
    }
}
