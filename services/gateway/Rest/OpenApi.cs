using System.Text.Json.Nodes;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;

namespace Plm.Gateway.Rest;

/// <summary>The REST routes as an OpenAPI 3 document.</summary>
internal static class OpenApi
{
    private const int DeepestParameter = 4;

    /// <summary>Every message and enum that a public RPC takes or gives.</summary>
    public static IEnumerable<IDescriptor> Types()
    {
        var found = new HashSet<IDescriptor>();
        void Add(MessageDescriptor type)
        {
            if (IsText(type) || !found.Add(type))
            {
                return;
            }

            foreach (var field in type.Fields.InFieldNumberOrder().Select(ValueOf))
            {
                if (field.FieldType == FieldType.Message)
                {
                    Add(field.MessageType);
                }
                else if (field.FieldType == FieldType.Enum)
                {
                    found.Add(field.EnumType);
                }
            }
        }

        RestRoutes.All.SelectMany(rpc => new[] { rpc.Method.InputType, rpc.Method.OutputType }).ToList().ForEach(Add);
        return found.OrderBy(type => type.FullName, StringComparer.Ordinal);
    }

    /// <summary>The field itself, or for a map the field of its values.</summary>
    public static FieldDescriptor ValueOf(FieldDescriptor field) =>
        field.IsMap ? field.MessageType.FindFieldByNumber(2) : field;

    /// <summary>Whether JSON writes the message as one string, as it does a time or a field mask.</summary>
    public static bool IsText(MessageDescriptor type) => type.File.Package == "google.protobuf";

    public static JsonObject Document() => new()
    {
        ["openapi"] = "3.0.3",
        ["info"] = new JsonObject { ["title"] = "PLM", ["version"] = "v1" },
        ["security"] = new JsonArray(new JsonObject { ["token"] = new JsonArray() }),
        ["paths"] = Of(RestRoutes.All, rpc => rpc.Route, PathOf),
        ["components"] = new JsonObject
        {
            ["securitySchemes"] = JsonNode.Parse("""{ "token": { "type": "http", "scheme": "bearer" } }"""),
            ["schemas"] = Of(Types(), type => type.FullName, SchemaOf),
            ["responses"] = JsonNode.Parse("""
                { "Refusal": { "description": "A refusal.", "content": { "application/json": { "schema": {
                  "type": "object", "properties": { "error": { "type": "object", "properties": {
                    "code": { "type": "integer" }, "message": { "type": "string" },
                    "details": { "type": "array", "items": { "type": "object" } } } } } } } } } }
                """),
        },
    };

    private static JsonObject Of<T>(IEnumerable<T> items, Func<T, string> key, Func<T, JsonNode?> value) =>
        new(items.Select(item => KeyValuePair.Create(key(item), value(item))));

    private static JsonObject Reference(IDescriptor type) =>
        new() { ["$ref"] = $"#/components/schemas/{type.FullName}" };

    private static JsonObject Content(string mediaType, IDescriptor? type) => new()
    {
        [mediaType] = new JsonObject
        {
            ["schema"] = type is null ? new JsonObject { ["type"] = "string", ["format"] = "binary" } : Reference(type),
        },
    };

    private static JsonObject PathOf(Rpc rpc)
    {
        const string Bytes = "application/octet-stream";
        var post = OperationOf(rpc, "");
        var isUpload = rpc.Method.IsClientStreaming;
        var body = isUpload ? Content(Bytes, null) : Content("application/json", rpc.Method.InputType);
        if (RestRequest.TakesFile(rpc))
        {
            body[Bytes] = Content(Bytes, null)[Bytes]!.DeepClone();
        }

        post["requestBody"] = new JsonObject { ["content"] = body };
        if (isUpload || RestRequest.TakesFile(rpc))
        {
            post["parameters"] = new JsonArray([.. Parameters(rpc.Method.InputType, "")]);
        }

        var path = new JsonObject { ["post"] = post };
        if (rpc.IsRead)
        {
            path["get"] = OperationOf(rpc, "ByQuery");
            path["get"]!["parameters"] = new JsonArray([.. Parameters(rpc.Method.InputType, "")]);
        }

        return path;
    }

    private static JsonObject OperationOf(Rpc rpc, string suffix)
    {
        var answer = RestResponse.IsFile(rpc)
            ? Content("application/octet-stream", null)
            : Content(rpc.Method.IsServerStreaming ? RestResponse.Lines : "application/json", rpc.Method.OutputType);
        var operation = new JsonObject
        {
            ["operationId"] = $"{rpc.Method.Service.Name}_{rpc.Method.Name}{suffix}",
            ["tags"] = new JsonArray(rpc.Method.Service.Name),
            ["description"] = rpc.Method.Comment(),
            ["responses"] = new JsonObject
            {
                ["200"] = new JsonObject { ["description"] = rpc.Method.OutputType.Comment(), ["content"] = answer },
                ["default"] = new JsonObject { ["$ref"] = "#/components/responses/Refusal" },
            },
        };
        if (rpc.Audience == Audience.Anonymous)
        {
            operation["security"] = new JsonArray();
        }

        return operation;
    }

    private static IEnumerable<JsonNode> Parameters(MessageDescriptor type, string prefix) =>
        type.Fields.InFieldNumberOrder()
        .Where(
            field => field is { IsMap: false, FieldType: not FieldType.Bytes } && prefix.Count('.') < DeepestParameter)
        .SelectMany(field => field.FieldType == FieldType.Message && !IsText(field.MessageType)
            ? Parameters(field.MessageType, $"{prefix}{field.Name}.")
            : [new JsonObject { ["name"] = prefix + field.Name, ["in"] = "query", ["schema"] = SchemaOf(field) }]);

    private static JsonObject SchemaOf(IDescriptor descriptor)
    {
        JsonObject schema = descriptor switch
        {
            MessageDescriptor type => new()
            {
                ["type"] = "object",
                ["properties"] = Of(type.Fields.InFieldNumberOrder(), field => field.Name, SchemaOf),
            },
            EnumDescriptor type =>
                new() { ["type"] = "string", ["enum"] = new JsonArray([.. type.Values.Select(value => value.Name)]) },
            FieldDescriptor { IsMap: true } field =>
                new() { ["type"] = "object", ["additionalProperties"] = OneOf(ValueOf(field)) },
            FieldDescriptor { IsRepeated: true } field => new() { ["type"] = "array", ["items"] = OneOf(field) },
            _ => OneOf((FieldDescriptor)descriptor),
        };
        schema["description"] = descriptor.Comment();
        return schema;
    }

    private static JsonObject OneOf(FieldDescriptor field) => field.FieldType switch
    {
        FieldType.Message when field.MessageType == Timestamp.Descriptor =>
            new() { ["type"] = "string", ["format"] = "date-time" },
        FieldType.Message when !IsText(field.MessageType) =>
            new() { ["allOf"] = new JsonArray(Reference(field.MessageType)) },
        FieldType.Enum => new() { ["allOf"] = new JsonArray(Reference(field.EnumType)) },
        FieldType.Bool => new() { ["type"] = "boolean" },
        FieldType.Int32 => new() { ["type"] = "integer", ["format"] = "int32" },
        FieldType.Int64 => new() { ["type"] = "string", ["format"] = "int64" },
        FieldType.Bytes => new() { ["type"] = "string", ["format"] = "byte" },
        _ => new() { ["type"] = "string" },
    };
}
