using System.Text.RegularExpressions;
using Plm.Versioning.Structures;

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
    public const string Value = "value";
    public const string Footprint = "footprint";
    public const string Fitted = "fitted";
    public const string NotFitted = "not_fitted";
    public const string Substitutes = "substitutes";

    /// <summary>Stands for any heading such as "SOLIDWORKS Part Number".</summary>
    private const string SomePartNumber = "*";

    // Each field's lists run from the surest to the weakest. Two columns from one list are an ambiguity.
    private static readonly Dictionary<string, string[][]> Known = new Dictionary<string, string[]>
    {
        [Number] =
        [
            "partnumber partno partnr partnum pn ipn componentipn partipn subpartipn internalpartnumber internalpn "
                + "childpartnumber child childnumber childitem childpart childpn componentnumber componentno "
                + "componentpartnumber componentitem componentcode itemcode partcode materialnumber teilenummer "
                + "artikelnummer sachnummer artikelnr bauteilnummer",
            SomePartNumber,
            "number itemnumber itemno itemid sku stockcode stocknumber productcode partid internalreference",
            "mpn manufacturerpartnumber manufacturerpartnumber1 manufacturerpartno manufacturerpart manufacturerpn "
                + "mfrpartnumber mfgpartnumber mfrpartno mfgpartno mfrpn mfgpn mfrpart mfrno manfpn manfno",
            "part component bomlinescomponent item material reference",
        ],
        [Name] =
        [
            "name partname componentname itemname title label benennung bezeichnung",
            "description partdescription itemdescription componentdescription materialdescription objectdescription "
                + "desc beschreibung",
        ],
        [Quantity] =
        [
            "quantity qty qnty qtyper quantityper quantityperpcb qtyperpcb qtyperboard quantityperboard "
                + "qtyperassembly qtyperassy qtyassy qtyassembly "
                + "componentquantity componentqty compqty compqtycun bomquantity bomqty "
                + "bomlinesquantity menge anzahl stückzahl quantité qté cantidad",
            "itemqty count qtyrequired quantityrequired qtyreq",
        ],
        [Unit] = ["unit units uom um unitofmeasure baseunit componentunit einheit me"],
        [Level] = ["level lvl bomlevel indent indentlevel depth explosionlevel stufe ebene"],
        [Parent] =
        [
            "parent parentnumber parentno parentpart parentpartnumber parentpartno parentitem parentitemnumber "
                + "parentitemcode parentassembly parentipn parentpn assemblynumber assemblypartnumber",
            "assembly product",
        ],
        [Designators] =
        [
            "designator designators refdes referencedesignator referencedesignators references refs ref",
            "reference parts part",
        ],
        [FindNumber] = ["findnumber findno findnum find balloon", "itemno itemnumber item pos position objekt index"],
        [Footprint] = ["footprint pcbfootprint", "package pattern"],
        [Value] = ["value val", "designation comment"],
        [NotFitted] = ["notfitted dnp dnf dni donotpopulate donotfit donotplace donotinstall nopop"],
        [Fitted] = ["fitted populate populated"],
        [Substitutes] = [],
    }.ToDictionary(field => field.Key, field => field.Value.Column(list => list.Split(' ')));

    private static readonly HashSet<string> All = [.. Known.Values.SelectMany(lists => lists.SelectMany(list => list))];

    public static IEnumerable<string> Fields => Known.Keys;

    /// <summary>Tests of a heading's key, from the surest to the weakest.</summary>
    public static IEnumerable<Func<string, bool>> For(string field) => Known[field]
        .Select(
            list => list is [SomePartNumber] ? IsSomePartNumber : new Func<string, bool>(key => list.Contains(key)));

    public static bool IsKnown(string heading) =>
        KeyOf(WithoutUnit(heading).Heading) is var key && (All.Contains(key) || IsSomePartNumber(key));

    /// <summary>A heading without its case, spaces and punctuation.</summary>
    public static string KeyOf(string heading) =>
        Punctuation().Replace(heading.Normalize().ToLowerInvariant().Replace("#", "no", StringComparison.Ordinal), "");

    /// <summary>Splits a heading such as "Qty (kg)".</summary>
    public static (string Heading, string Unit) WithoutUnit(string heading) =>
        Bracketed().Match(heading) is { Success: true } match && Units.IsKnown(match.Groups[1].Value)
            ? (heading[..match.Index], match.Groups[1].Value)
            : (heading, "");

    private static bool IsSomePartNumber(string key) => !All.Contains(key) && OwnPartNumber().IsMatch(key);

    [GeneratedRegex(@"[^\p{L}\p{N}]")]
    private static partial Regex Punctuation();

    [GeneratedRegex(@"[(\[]\s*([^()\[\]]{1,12}?)\s*[)\]]$")]
    private static partial Regex Bracketed();

    // Not the number of another part, nor one that a seller gives.
    [GeneratedRegex(
        "^(?!.*(parent|assembly|^top|^alt|^old|^prev|subst|replace|customer|suppl|vendor|distrib|manuf|mfr|mfg|digikey"
        + "|mouser|farnell|lcsc|jlc)).+part(number|no)$")]
    private static partial Regex OwnPartNumber();
}
