namespace Plm.Versioning.Model;

/// <summary>Such as B, A-1 for a one-off, or A.B for a view version. Labels have no order: series do.</summary>
internal readonly record struct RevisionLabel(string Text)
{
    public override string ToString() => Text;
}

/// <summary>The key of a life-cycle state, such as in-work.</summary>
internal readonly record struct StateName(string Text)
{
    public override string ToString() => Text;
}

/// <summary>The name of a view that exists, as it is stored.</summary>
internal readonly record struct ViewName(string Text)
{
    public static ViewName? OrNone(string text) => text.Length == 0 ? null : new(text);

    public override string ToString() => Text;
}

/// <summary>The name of a sandbox that exists, as it is stored.</summary>
internal readonly record struct SandboxName(string Text)
{
    public static SandboxName? OrNone(string text) => text.Length == 0 ? null : new(text);

    public override string ToString() => Text;
}
