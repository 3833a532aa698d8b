using System.Text.RegularExpressions;

namespace Plm.Versioning.Exchange.Readers.Fields;

/// <summary>The headings that CAD and ERP tools give to each field.</summary>
internal static partial class Headings
{
    /// <summary>Stands for any heading such as "SOLIDWORKS Part Number".</summary>
    private const string SomePartNumber = "*";

    // Each field's lists run from the surest to the weakest. Two columns from one list are an ambiguity.
    private static readonly Dictionary<Field, string[]> Lists = new()
    {
        [Field.Number] =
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
        [Field.Name] =
        [
            "name partname componentname itemname title label benennung bezeichnung",
            "description partdescription itemdescription componentdescription materialdescription objectdescription "
                + "desc beschreibung",
        ],
        [Field.Quantity] =
        [
            "quantity qty qnty qtyper quantityper quantityperpcb qtyperpcb qtyperboard quantityperboard "
                + "qtyperassembly qtyperassy qtyassy qtyassembly "
                + "componentquantity componentqty compqty compqtycun bomquantity bomqty "
                + "bomlinesquantity menge anzahl stückzahl quantité qté cantidad",
            "itemqty count qtyrequired quantityrequired qtyreq",
        ],
        [Field.Unit] = ["unit units uom um unitofmeasure baseunit componentunit einheit me"],
        [Field.Level] = ["level lvl bomlevel indent indentlevel depth explosionlevel stufe ebene"],
        [Field.Parent] =
        [
            "parent parentnumber parentno parentpart parentpartnumber parentpartno parentitem parentitemnumber "
                + "parentitemcode parentassembly parentipn parentpn assemblynumber assemblypartnumber",
            "assembly product",
        ],
        [Field.Designators] =
        [
            "designator designators refdes referencedesignator referencedesignators references refs ref",
            "reference parts part",
        ],
        [Field.FindNumber] =
        [
            "findnumber findno findnum find balloon",
            "itemno itemnumber item pos position objekt index",
        ],
        [Field.Footprint] = ["footprint pcbfootprint", "package pattern"],
        [Field.Value] = ["value val", "designation comment"],
        [Field.NotFitted] = ["notfitted dnp dnf dni donotpopulate donotfit donotplace donotinstall nopop"],
        [Field.Fitted] = ["fitted populate populated"],
        [Field.Substitutes] = [],
    };

    private static readonly HashSet<string> AllKeys =
        [.. Lists.Values.SelectMany(lists => lists).SelectMany(list => list.Split(' '))];

    /// <summary>Tests of whether a heading's key means the field, from the surest to the weakest.</summary>
    public static IEnumerable<Func<string, bool>> SurestFirst(Field field) => Lists[field].Select(TestFor);

    public static bool IsKnown(string heading)
    {
        var key = KeyOf(SplitUnit(heading).Heading);
        return AllKeys.Contains(key) || IsSomePartNumber(key);
    }

    /// <summary>A heading without its case, spaces and punctuation.</summary>
    public static string KeyOf(string heading) =>
        Punctuation().Replace(heading.Normalize().ToLowerInvariant().Replace("#", "no", StringComparison.Ordinal), "");

    /// <summary>Splits a heading such as "Qty (kg)".</summary>
    public static (string Heading, string Unit) SplitUnit(string heading)
    {
        var match = BracketedEnd().Match(heading);
        var unit = match.Groups[1].Value;
        return match.Success && Units.IsKnown(unit) ? (heading[..match.Index], unit) : (heading, "");
    }

    private static Func<string, bool> TestFor(string list)
    {
        if (list == SomePartNumber)
        {
            return IsSomePartNumber;
        }

        return list.Split(' ').ToHashSet().Contains;
    }

    private static bool IsSomePartNumber(string key) => !AllKeys.Contains(key) && OwnPartNumber().IsMatch(key);

    [GeneratedRegex(@"[^\p{L}\p{N}]")]
    private static partial Regex Punctuation();

    [GeneratedRegex(@"[(\[]\s*([^()\[\]]{1,12}?)\s*[)\]]$")]
    private static partial Regex BracketedEnd();

    // Not the number of another part, nor one that a seller gives.
    [GeneratedRegex(
        "^(?!.*(parent|assembly|^top|^alt|^old|^prev|subst|replace|customer|suppl|vendor|distrib|manuf|mfr|mfg|digikey"
        + "|mouser|farnell|lcsc|jlc)).+part(number|no)$")]
    private static partial Regex OwnPartNumber();
}
