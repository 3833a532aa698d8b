using Plm.Platform.Text;

namespace Plm.Gateway.Web.Administration;

/// <summary>A type's own definition in a form.</summary>
public sealed class TypedType
{
    public string Name { get; set; } = "";

    public string Parent { get; set; } = "";

    public string Numbering { get; set; } = "";

    public string Series { get; set; } = "";

    public List<TypedDefinition> Attributes { get; private init; } = [];

    public static TypedType From(YamlValue item) => new()
    {
        Name = item["name"].Text(),
        Parent = item["parent"].Text(),
        Numbering = item["numbering"].Text(),
        Series = item["series"].Text(),
        Attributes = [.. item["attributes"].Items().Select(TypedDefinition.From)],
    };

    /// <summary>A key with no value clears its setting, where one that is left out would keep it.</summary>
    public string ToFile()
    {
        var item = new Dictionary<string, object?>
        {
            ["name"] = Name,
            ["numbering"] = Optional.Text(Numbering),
            ["series"] = Optional.Text(Series),
            ["attributes"] = Attributes.Where(one => one.Name.Length > 0).Select(one => one.ToItem()).ToList(),
        };
        if (Parent.Length > 0)
        {
            item["parent"] = Parent;
        }

        return Name.Length == 0 ? "" : ConfigurationItems.FileOf("types", item);
    }
}

/// <summary>One attribute of a <see cref="TypedType"/>.</summary>
public sealed class TypedDefinition
{
    public string Name { get; set; } = "";

    public string Kind { get; set; } = "text";

    public string Unit { get; set; } = "";

    public List<string> Choices { get; private init; } = [];

    public bool Required { get; set; }

    public static TypedDefinition From(YamlValue item) => new()
    {
        Name = item["name"].Text(),
        Kind = item["kind"].Text(),
        Unit = item["unit"].Text(),
        Choices = item["choices"].Texts(),
        Required = item["required"].Flag(),
    };

    public object ToItem() => new
    {
        Name,
        Kind,
        Unit = Kind == "number" ? Optional.Text(Unit) : null,
        Choices = Kind == "choice" ? Choices : null,
        Required,
    };
}
