using System.Text.RegularExpressions;
using Plm.Platform.Text;

namespace Plm.Versioning.Import;

/// <summary>Says which part a row is about.</summary>
internal sealed partial class PartNamer
{
    private readonly ColumnMap _map;
    private readonly Findings _findings;
    private readonly Column? _device;
    private readonly HashSet<string> _shared;
    private readonly Dictionary<string, SheetRow> _firstRows = [];

    public PartNamer(ColumnMap map, List<SheetRow> rows, Findings findings)
    {
        (_map, _findings) = (map, findings);
        _device = map.Others.FirstOrDefault(column => column.Key is "device" or "libref")
            ?? map.ColumnsOf(Headings.Name).Except(map.ColumnsOf(Headings.Value)).FirstOrDefault();
        var unnumbered = rows.FindAll(row => map.IsElectronic && GivenNumber(row).Length == 0);
        _shared =
        [
            .. unnumbered.GroupBy(row => VersionIndex.KeyOf(ByValue(row, "")), DeviceOf)
                .Where(devices => devices.Distinct().Count() > 1)
                .Select(devices => devices.Key),
        ];
        if (unnumbered.Count > 0)
        {
            var which = unnumbered.Count == rows.Count
                ? "No row has a part number"
                : $"There is no part number on line {string.Join(", ", unnumbered.Take(50).Select(row => row.Line))}"
                    + (unnumbered.Count > 50 ? " and others" : "");
            findings.Warn($"{which}, so those parts are known by value and footprint.");
        }
    }

    /// <summary>Whether it is something that people write for "none". As a number, it would merge parts.</summary>
    public static bool IsPlaceholder(string text) => Placeholder().IsMatch(text);

    public string NumberOf(SheetRow row)
    {
        var number = GivenNumber(row);
        if (!_map.IsOwnExport && Mangled().IsMatch(number))
        {
            throw Refuse.Invalid($"a spreadsheet has turned the part number into '{number}'. Format it as text.");
        }

        if (number.Length == 0 && _map.IsElectronic)
        {
            var needsDevice = IsBlank(_map.Read(row, Headings.Value))
                || _shared.Contains(VersionIndex.KeyOf(ByValue(row, "")));
            number = ByValue(row, needsDevice ? DeviceOf(row) : "");
        }

        WarnIfUnlike(row, number);
        return number.Length > 0 ? Names.Label("the number", number) : throw Refuse.Invalid(
            _map.Read(row, Headings.Number) is { Length: > 0 } text
                ? $"'{text}' is not a part number."
                : "the row has no part number.");
    }

    private static bool IsBlank(string text) => text is "" or "~";

    private string GivenNumber(SheetRow row) =>
        _map.Read(row, Headings.Number) is var text && (_map.IsOwnExport || !IsPlaceholder(text)) ? text : "";

    private string DeviceOf(SheetRow row) => _device is null ? "" : row[_device.Index];

    private string ByValue(SheetRow row, string device)
    {
        string[] words = [_map.Read(row, Headings.Value), device, _map.Read(row, Headings.Footprint)];
        return string.Join(' ', words.Where(word => !IsBlank(word)).Distinct());
    }

    private void WarnIfUnlike(SheetRow row, string number)
    {
        var key = VersionIndex.KeyOf(number);
        if (_map.IsElectronic && !_firstRows.TryAdd(key, row) && ByValue(_firstRows[key], "") != ByValue(row, ""))
        {
            // Numbers are compared without case, and 1m is not 1M.
            if (GivenNumber(row).Length == 0 && Prefixes(_firstRows[key]) != Prefixes(row))
            {
                throw Refuse.Invalid(
                    $"'{number}' and line {_firstRows[key].Line} differ only as milli and mega do. Write them apart.");
            }

            _findings.Warn($"lines {_firstRows[key].Line} and {row.Line} are one part, {number}, although one is "
                + $"'{ByValue(_firstRows[key], "")}' and the other '{ByValue(row, "")}'.");
        }
    }

    [GeneratedRegex(@"^([-~?–—]+|n/?a|n\.a\.|none|null|tbd|tba|unknown|generic|any|dn[pfi])$", RegexOptions.IgnoreCase)]
    private static partial Regex Placeholder();

    [GeneratedRegex(@"^([0-9]([.,][0-9]+)?E\+[0-9]{2}|#(N/A|[A-Z/0]+[!?]|#+))$")]
    private static partial Regex Mangled();

    private string Prefixes(SheetRow row) => string.Concat(MilliOrMega().Matches(_map.Read(row, Headings.Value)));

    [GeneratedRegex("(?<=[0-9] ?)[mM]")]
    private static partial Regex MilliOrMega();
}
