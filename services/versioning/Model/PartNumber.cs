using Plm.Platform.Text;

namespace Plm.Versioning.Model;

/// <summary>The number of a part, document or change item, as it was typed.</summary>
internal readonly record struct PartNumber(string Text)
{
    /// <summary>Two numbers with one key are the same number.</summary>
    public string Key => NameKey.Of(Text);

    public static PartNumber Parse(string given) => new(Names.Label("the number", given));

    /// <summary>Each sandbox is a namespace of its own.</summary>
    public string KeyIn(SandboxName? sandbox) => NameKey.Of(Text, sandbox?.Text ?? "");

    public override string ToString() => Text;
}
