namespace Plm.Common.V1;

public sealed partial class ObjectRef
{
    public static ObjectRef ToVersion(long id) => new() { Id = id };

    public static ObjectRef ToMaster(long id) => new() { MasterId = id };

    /// <summary>The reference as a message shows it.</summary>
    public string Describe() => KeyCase switch
    {
        KeyOneofCase.Id => $"version {Id}",
        KeyOneofCase.MasterId => $"master {MasterId} {Revision}".TrimEnd(),
        _ => $"{Number} {Revision}".Trim() + (View.Length > 0 ? $" ({View})" : ""),
    };
}

public sealed partial class ObjectVersion
{
    /// <summary>Number and revision, as in "GEAR-12 B".</summary>
    public string Label =>
        $"{Number} {Revision}{(UpstreamId != 0 ? $" ({View})" : "")}{(Sandbox.Length > 0 ? $" in {Sandbox}" : "")}";

    /// <summary>As in "B.2".</summary>
    public string IterationLabel => $"{Revision}.{Iteration}";

    public Subject ToSubject() => new()
    {
        Id = Id,
        Number = Number,
        Revision = Revision,
        Iteration = Iteration,
        Type = Type,
        State = State,
        Phase = Lifecycle?.Phase ?? "",
        View = View,
        Sandbox = Sandbox,
    };
}

public sealed partial class LifecycleStamp
{
    /// <summary>Names one version of a template, as in "basic/1".</summary>
    public string TemplateKey => $"{Template}/{TemplateVersion}";
}

public sealed partial class EffectivityStamp
{
    /// <summary>As in "serial 100- of CPC".</summary>
    public string Describe()
    {
        var withNoRanges = Cause == RangeCause.Cleared ? "not set" : "none";
        var ranges = Ranges.Length > 0 ? Ranges : withNoRanges;
        var context = Context.Length > 0 ? Context : "a restricted end item";
        var text = $"{Words.Name(Kind)} {ranges}";
        return ContextId == 0 ? text : $"{text} of {context}";
    }
}
