using System.Text.Json;
using System.Text.Json.Nodes;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Plm.Versioning.V1;

namespace Plm.Gateway.Rest;

/// <summary>Reads a request message from a JSON body, or from the query with a file as the body.</summary>
internal static class RestRequest
{
    private const int LargestJson = 64 * 1024 * 1024;

    /// <summary>Whether its <c>content</c> can be sent as the body, as it is.</summary>
    public static bool TakesFile(Rpc rpc) =>
        rpc.Method.InputType.FindFieldByName("content") is { FieldType: FieldType.Bytes };

    public static async Task<IMessage> ReadAsync(Rpc rpc, HttpRequest http, Limits limits)
    {
        var type = rpc.Method.InputType;
        var message = Parse(type, FromQuery(type, http.Query).ToJsonString());
        if (message is UploadFileRequest upload)
        {
            upload.File ??= new();
            upload.File.Size = http.ContentLength ?? throw Refuse.Invalid("An upload needs a Content-Length.");
        }
        else if (TakesFile(rpc) && !http.HasJsonContentType())
        {
            type.FindFieldByName("content")
                .Accessor.SetValue(message, await BodyAsync(http, limits.ImportBytes, nameof(limits.ImportBytes)));
        }
        else if (await BodyAsync(http, LargestJson, "of a JSON body") is { Length: > 0 } body)
        {
            message.MergeFrom(Parse(type, body.ToStringUtf8()).ToByteString());
        }

        return message;
    }

    private static IMessage Parse(MessageDescriptor type, string json)
    {
        try
        {
            return JsonParser.Default.Parse(json, type);
        }
        catch (Exception failure) when (failure is IOException or InvalidOperationException or ArgumentException)
        {
            throw Refuse.Invalid($"This is not a {type.Name}: {failure.Message}");
        }
    }

    private static async Task<ByteString> BodyAsync(HttpRequest http, int limit, string name)
    {
        if (http.ContentLength > limit)
        {
            throw Refuse.Limit(name, limit);
        }

        using var bytes = new MemoryStream();
        var buffer = new byte[16 * 1024];
        while (true)
        {
            var length = await http.Body.ReadAsync(buffer, http.HttpContext.RequestAborted);
            if (length == 0)
            {
                return UnsafeByteOperations.UnsafeWrap(bytes.GetBuffer().AsMemory(0, (int)bytes.Length));
            }

            if (bytes.Length + length > limit)
            {
                throw Refuse.Limit(name, limit);
            }

            bytes.Write(buffer, 0, length);
        }
    }

    /// <summary>
    /// A parameter names a field by its path, as in structure.top.number. The last step into a map is its key.
    /// </summary>
    private static JsonObject FromQuery(MessageDescriptor type, IQueryCollection query)
    {
        var root = new JsonObject();
        foreach (var (name, values) in query)
        {
            Put(root, type, name, name, [.. values.OfType<string>()]);
        }

        return root;
    }

    /// <summary>An enum's value may be given by its word, as serial for EFFECTIVITY_KIND_SERIAL.</summary>
    private static string FullName(EnumDescriptor type, string word)
    {
        var name = $"{JsonNamingPolicy.SnakeCaseUpper.ConvertName(type.Name)}_{word}";
        return type.FindValueByName(name.Replace('-', '_').ToUpperInvariant())?.Name ?? word;
    }

    private static void Put(JsonObject target, MessageDescriptor type, string whole, string path, string[] values)
    {
        var (step, rest) = path.Split('.', 2) is [var head, var tail] ? (head, tail) : (path, "");
        var field = type.FindFieldByName(step)
            ?? throw Refuse.Field(
                $"a field of {type.Name}",
                $"one of {string.Join(", ", type.Fields.InFieldNumberOrder().Select(one => one.Name))}", whole);
        var isNested = field is { FieldType: FieldType.Message } && !OpenApi.IsText(field.MessageType);
        if (isNested != rest.Length > 0 || (values.Length > 1 && (!field.IsRepeated || field.IsMap)))
        {
            throw Refuse.Invalid($"{Refuse.Quote(whole)} does not name one value.");
        }

        JsonNode Scalar(string text) => field.FieldType switch
        {
            FieldType.Bool when bool.TryParse(text, out var flag) => flag,
            FieldType.Enum => FullName(field.EnumType, text),
            _ => text,
        };

        if (field.IsMap)
        {
            var map = target[step] ??= new JsonObject();
            map[rest] = values[0];
        }
        else if (!isNested)
        {
            target[step] = field.IsRepeated ? new JsonArray(values.Column(Scalar)) : Scalar(values[0]);
        }
        else if (!field.IsRepeated)
        {
            var nested = target[step] ??= new JsonObject();
            Put(nested.AsObject(), field.MessageType, whole, rest, values);
        }
        else
        {
            var list = target[step] ??= new JsonArray();
            var items = list.AsArray();
            foreach (var (index, value) in values.Index())
            {
                if (items.Count <= index)
                {
                    items.Add(new JsonObject());
                }

                Put(items[index]!.AsObject(), field.MessageType, whole, rest, [value]);
            }
        }
    }
}
