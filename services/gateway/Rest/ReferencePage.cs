using System.Net;
using Google.Protobuf.Reflection;

namespace Plm.Gateway.Rest;

/// <summary>The public API as one page, from the protos' own comments.</summary>
internal static class ReferencePage
{
    public static string Html()
    {
        var services = RestRoutes.All.GroupBy(rpc => rpc.Method.Service).ToList();
        return $$"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8"><title>PLM API</title><style>
            body { font: 15px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
            td { border-top: 1px solid #ddd; padding: .3rem 1rem .3rem 0; vertical-align: top }
            </style></head><body><main><h1>PLM API</h1>
            <p>Send <code>Authorization: Bearer TOKEN</code>. POST takes JSON, and GET takes fields as parameters such
            as <code>structure.top.number</code>. There is also <a href="/openapi.json">OpenAPI</a>.</p>
            <nav>{{string.Join(" · ", services.Select(service => LinkTo(service.Key)))}}</nav>
            {{string.Concat(services.Select(service => Section(service.Key, "h2", service.Select(RowOf))))}}
            <h2>Messages</h2>
            {{string.Concat(OpenApi.Types().Select(type => Section(type, "h3", RowsOf(type))))}}
            </main></body></html>
            """;
    }

    private static string LinkTo(IDescriptor type) => $"<a href=\"#{type.FullName}\">{type.Name}</a>";

    private static string Text(IDescriptor descriptor) => WebUtility.HtmlEncode(descriptor.Comment());

    private static string Section(IDescriptor type, string heading, IEnumerable<string[]> rows)
    {
        var table = string.Concat(rows.Select(cells => $"<tr><td>{string.Join("</td><td>", cells)}</td></tr>"));
        return $"<{heading} id=\"{type.FullName}\">{type.Name}</{heading}><p>{Text(type)}</p><table>{table}</table>\n";
    }

    private static string[] RowOf(Rpc rpc) =>
    [
        $"<code>{(rpc.IsRead ? "GET" : "POST")}&nbsp;{rpc.Route}</code>",
        $"{LinkTo(rpc.Method.InputType)}<br>{LinkTo(rpc.Method.OutputType)}",
        Text(rpc.Method) + (rpc.Audience == Audience.Administrators ? " For administrators." : ""),
    ];

    private static IEnumerable<string[]> RowsOf(IDescriptor type) => type is MessageDescriptor message
        ? message.Fields.InFieldNumberOrder()
            .Select(field => new[] { $"<code>{field.Name}</code>", TypeOf(field), Text(field) })
        : ((EnumDescriptor)type).Values.Select(value => new[] { $"<code>{value.Name}</code>", Text(value) });

    private static string TypeOf(FieldDescriptor field) => field switch
    {
        { IsMap: true } => $"map of {TypeOfOne(OpenApi.ValueOf(field))}",
        { IsRepeated: true } => $"list of {TypeOfOne(field)}",
        _ => TypeOfOne(field),
    };

    private static string TypeOfOne(FieldDescriptor field) => field.FieldType switch
    {
        FieldType.Message when OpenApi.IsText(field.MessageType) => field.MessageType.Name,
        FieldType.Message => LinkTo(field.MessageType),
        FieldType.Enum => LinkTo(field.EnumType),
        _ => Words.Of(field.FieldType),
    };
}
