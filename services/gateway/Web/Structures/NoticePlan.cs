using Plm.Client;
using Plm.Gateway.Web.Controls;

namespace Plm.Gateway.Web.Structures;

/// <summary>Under which notice something is to be changed, and for which units.</summary>
public sealed class NoticePlan
{
    private (TypedRanges Units, TypedRanges Before)? _taken;

    /// <summary>The notice's number. Empty for a new one.</summary>
    public string Notice { get; set; } = "";

    public string Title { get; set; } = "";

    public string Folder { get; set; } = "";

    public TypedRanges Units { get; set; } = new();

    /// <summary>The one end item that a part leads up to, or is. Empty if there are several, or may be.</summary>
    internal static async Task<string> OnlyEndItemAsync(PlmClient api, string number)
    {
        var above = await api.Structures.WhereUsedAsync(new() { Part = new() { Number = number }, AllLevels = true });
        var endItems = above.Uses.Where(use => use.EndItem).Select(use => use.Number).Distinct().DefaultIfEmpty(number);
        return endItems.ToList() is [var only] && !above.Incomplete ? only : "";
    }

    /// <summary>
    /// For a notice that has just been picked. Its range is taken if it has only one, since sending one of several
    /// would replace the others. A range that the user has typed stays.
    /// </summary>
    internal async Task TakePlannedUnitsAsync(PlmClient api)
    {
        if (Units == _taken?.Units)
        {
            Units = _taken.Value.Before;
        }

        _taken = null;
        if (Notice.Length == 0 || Units.Ranges.Length > 0)
        {
            return;
        }

        var answer = await api.Changes.GetChangeAsync(new() { Change = new() { Number = Notice } });
        var planned = answer.Change.Results.SelectMany(link => link.Details.Planned);
        if (planned.Select(one => TypedRanges.From(one)).Distinct().ToList() is [var only])
        {
            _taken = (only with { }, Units);
            Units = only;
        }
    }

    /// <summary>Creates the notice if it is new. A second attempt then finds it made.</summary>
    internal async Task<string> OpenAsync(PlmClient api)
    {
        if (Notice.Length == 0)
        {
            // A range that cannot be read must not leave a notice behind.
            if (Units.Read() is { } units)
            {
                await api.Effectivity.NormalizeAsync(new() { Effectivities = { units } });
            }

            Notice = (await api.Changes.CreateChangeAsync(
                new() { Title = Title, Folder = Folder })).Change.Object.Number;
        }

        return Notice;
    }
}
