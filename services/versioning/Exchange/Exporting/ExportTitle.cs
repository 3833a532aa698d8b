using System.Text;
using Plm.Versioning.V1;

namespace Plm.Versioning.Exchange.Exporting;

/// <summary>Says what an export is of, so that the file is not taken for that of another unit.</summary>
internal static class ExportTitle
{
    /// <summary>In UTF-8, as file systems count it. They take 255.</summary>
    private const int MostNameBytes = 200;

    /// <summary>As in "BOM of BM-1000 for serial 100".</summary>
    public static string Of(ExportBomRequest request, string top)
    {
        var title = $"{(request.Flat ? "Totals" : "BOM")} of {Describe(request.Structure, top)}";
        return request.Before is { } before
            ? $"{title}, compared with {Describe(before, before.Top.Describe())}"
            : title;
    }

    /// <summary>It holds nothing that any system takes for a path, an option or a hidden file.</summary>
    public static string FileName(string title, FileFormat format)
    {
        var safe = title.Where(one => one != ',').Select(one => char.IsLetterOrDigit(one) || one == ' ' ? one : '-');
        var name = string.Concat(safe.Take(MostNameBytes));
        while (Encoding.UTF8.GetByteCount(name) > MostNameBytes)
        {
            name = name[..^1];
        }

        return $"{name.TrimEnd()}.{Words.Of(format)}";
    }

    private static string Describe(Structure structure, string top)
    {
        var asked = structure.Configuration ?? new();
        var unit = asked.Effectivity is { } units ? $"{Words.Of(units.Kind)} {units.Ranges}" : "";
        (string Lead, string Value)[] conditions =
        [
            ("for", unit),
            ("of", asked.Effectivity?.Context?.Describe() ?? ""),
            ("built on", asked.Date),
            ("in the state", asked.State),
            ("in the view", asked.View),
            ("in the baseline", asked.Baseline),
            ("in the sandbox", asked.Sandbox),
            ("with the drafts of", asked.Change),
            ("as of", asked.AsOf is { } time ? $"{time.ToDateTime():s}Z" : ""),
        ];
        var given = conditions.Where(one => one.Value.Length > 0).Select(one => $"{one.Lead} {one.Value}");
        return string.Join(' ', given.DefaultIfEmpty("with the latest revisions").Prepend(top));
    }
}
