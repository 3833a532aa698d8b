using System.Globalization;

namespace Plm.Versioning.Model;

/// <summary>Master ids as sorted text, so that lines compare by value.</summary>
internal readonly record struct MasterSet(string Text)
{
    public static MasterSet None { get; } = new("");

    public bool IsEmpty => Text.Length == 0;

    public IEnumerable<MasterId> Ids => Text.Split(',', StringSplitOptions.RemoveEmptyEntries)
        .Select(id => new MasterId(long.Parse(id, CultureInfo.InvariantCulture)));

    public static MasterSet Of(IEnumerable<MasterId> ids) => new(string.Join(',', ids.Values().Distinct().Order()));
}
