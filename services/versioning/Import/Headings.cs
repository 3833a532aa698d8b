using System.Text.RegularExpressions;

namespace Plm.Versioning.Import;

/// <summary>The headings that CAD and ERP tools give to each field.</summary>
internal static partial class Headings
{
    public const string Number = "number";
    public const string Name = "name";
    public const string Quantity = "quantity";
    public const string Unit = "unit";
    public const string Level = "level";
    public const string Parent = "parent";
    public const string FindNumber = "find_number";
    public const string Designators = "designators";

    // Each field's lists run from the surest to the weakest. Two columns from one list are an ambiguity.
    private static readonly Dictionary<string, string[][]> Known = new Dictionary<string, string[]>
    {
        [Number] =
        [
            "partnumber partno partnr partnum pn ipn componentipn partipn internalpartnumber childpartnumber child "
                + "childnumber childitem componentnumber componentpartnumber componentitem itemcode partcode "
                + "materialnumber teilenummer artikelnummer sachnummer artikelnr",
            "number itemnumber itemno itemid sku stockcode productcode partid",
            "mpn manufacturerpartnumber manufacturerpartnumber1 manufacturerpartno manufacturerpart mfrpartnumber "
                + "mfgpartnumber mfrpn mfgpn mfrpart mfrno manfpn",
            "part component item material reference",
        ],
        [Name] =
        [
            "name partname componentname itemname title benennung bezeichnung",
            "description partdescription itemdescription componentdescription materialdescription desc",
        ],
        [Quantity] =
        [
            "quantity qty qnty qtyper quantityper quantityperpcb qtyperassembly qtyperassy componentquantity menge "
                + "anzahl stückzahl quantité qté cantidad",
            "itemqty count qtyrequired quantityrequired qtyreq",
        ],
        [Unit] = ["unit units uom um unitofmeasure baseunit componentunit einheit me"],
        [Level] = ["level lvl bomlevel indent indentlevel depth explosionlevel stufe ebene"],
        [Parent] = ["parent parentnumber parentpart parentpartnumber parentitem parentipn parentpn assemblynumber"],
        [Designators] =
        [
            "designator designators refdes referencedesignator referencedesignators references refs ref",
            "reference parts",
        ],
        [FindNumber] =
        [
            "findnumber findno findnum find balloon",
            "itemno itemnumber item pos position",
        ],
    }.ToDictionary(field => field.Key, field => field.Value.Column(list => list.Split(' ')));

    private static readonly HashSet<string> All = [.. Known.Values.SelectMany(lists => lists.SelectMany(list => list))];

    public static IEnumerable<string> Fields => Known.Keys;

    public static string[][] For(string field) => Known[field];

    public static bool IsKnown(string heading) => All.Contains(KeyOf(heading));

    /// <summary>A heading without its case, spaces and punctuation.</summary>
    public static string KeyOf(string heading) =>
        Punctuation().Replace(heading.Normalize().ToLowerInvariant().Replace("#", "no", StringComparison.Ordinal), "");

    [GeneratedRegex(@"[^\p{L}\p{N}]")]
    private static partial Regex Punctuation();
}
