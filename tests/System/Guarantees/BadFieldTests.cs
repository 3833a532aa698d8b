using System.Collections;
using System.Collections.Concurrent;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Grpc.Net.Client;
using Plm.Platform.Events;

namespace Plm.Tests.Guarantees;

/// <summary>Spoils one field at a time of a plausible request to each public RPC, found from the descriptors.</summary>
[Collection(typeof(Capped))]
public sealed class BadFieldTests(CappedServer capped)
{
    private static readonly Marshaller<byte[]> Bytes = Marshallers.Create(bytes => bytes, bytes => bytes);
    private static readonly string[] Texts =
    [
        "", "a\0b", new('9', 20_000), $"-{new string('9', 40)}.5e999", "%'\\\"{{\u202e",
    ];

    [Fact]
    public async Task No_field_makes_a_service_fail()
    {
        var scene = new Scene(capped.Server);
        await scene.ImportAsync("A B 1", "Open B 1");
        await scene.OpenAsync("CN");
        await scene.CheckOutAsync("Open");
        await scene.Admin.Sandboxes.CreateSandboxAsync(new() { Name = scene["~box"] });
        await scene.ApplyAsync("users: [~ann]\ngroups: [~team]\ndomains: [/~lab]");
        using var channel = GrpcChannel.ForAddress(scene.Server.Addresses.GrpcUrl);
        var (failures, sent) = (new ConcurrentBag<string>(), 0);

        var rpcs = ApiCatalog.Rpcs.Values.Where(
            rpc => rpc.Audience != Audience.Internal && rpc.Method.Name != "SignOut");
        await Parallel.ForEachAsync(rpcs, new ParallelOptions { MaxDegreeOfParallelism = 2 }, async (rpc, _) =>
        {
            foreach (var (path, request) in Spoiled(Plausible(scene, rpc.Method.InputType, ""), 0))
            {
                Interlocked.Increment(ref sent);
                if (await FailureOfAsync(channel, rpc, request, scene.Server.AdminToken) is { } failure)
                {
                    failures.Add($"{rpc.Method.Name}.{path}: {failure}");
                }
            }
        });

        Assert.True(failures.IsEmpty, string.Join('\n', failures.Distinct().Order()));
        Assert.True(sent > 3000, $"Only {sent} requests were sent.");
    }

    private static async Task<string> FailureOfAsync(GrpcChannel channel, Rpc rpc, IMessage request, string token)
    {
        var method = new Method<byte[], byte[]>(
            MethodType.ServerStreaming, rpc.Method.Service.FullName, rpc.Method.Name, Bytes, Bytes);
        using var call = channel.CreateCallInvoker().AsyncServerStreamingCall(
            method, null, new([new("authorization", $"Bearer {token}")], DateTime.UtcNow + Patience),
            request.ToByteArray());
        var failure = await Record.ExceptionAsync(() => call.ResponseStream.MoveNext(default)) as RpcException;
        return failure is not null
            && (
                failure.Reason() is ErrorReason.Unspecified or ErrorReason.Unavailable
                    || failure.Status.Detail.Contains("   at "))
            ? $"{failure.StatusCode} {failure.Status.Detail}"
            : null;
    }

    /// <summary>Names what exists, so that a spoiled field gets past the look-ups before it.</summary>
    private static IMessage Plausible(Scene scene, MessageDescriptor type, string role)
    {
        if (type == ObjectRef.Descriptor)
        {
            return scene.Ref(
                role switch { "change" => "CN", "parent" or "object" => "Open", "child" => "B", _ => "A" });
        }

        var message = type.Parser.ParseFrom([]);
        foreach (var field in type.Fields.InFieldNumberOrder().Where(field => !field.IsMap))
        {
            object value = (field.FieldType, field.Name) switch
            {
                (FieldType.Message, "notice" or "incorporates" or "selector" or "configuration" or "assumed") => null,
                (_, "before") when type.Name == "ExportBomRequest" => null,
                (FieldType.Message, _) when field.MessageType.File.Package != "google.protobuf" =>
                    Plausible(scene, field.MessageType, field.Name),
                (FieldType.Enum, _) =>
                    System.Enum.ToObject(
                        field.EnumType.ClrType,
                        field.EnumType == Common.V1.Effectivity.Descriptor.FindFieldByName("kind").EnumType ? 2 : 1),
                (FieldType.String, "user" or "assignee" or "deputy") => scene["~ann"],
                (FieldType.String, "domain" or "path") => scene["/~lab"],
                (FieldType.String, "sandbox") =>
                    type.FullName.Contains("Request") && type.Name != "CreateObjectsRequest" ? scene["~box"] : null,
                (FieldType.String, "group") => scene["~team"],
                (FieldType.String, "principal") => scene["user:~ann"],
                (FieldType.String, "name" or "title") => scene["~name"],
                (FieldType.String, "service") => "effectivity",
                (FieldType.String, "permission" or "permissions") => "read",
                (FieldType.String, "ranges" or "quantity") => "1",
                (FieldType.Bool, "dry_run") => true,
                _ => null,
            };
            if (value is not null)
            {
                Put(message, field, value);
            }
        }

        return message;
    }

    private static IEnumerable<(string Path, IMessage Message)> Spoiled(IMessage sound, int depth)
    {
        foreach (var field in sound.Descriptor.Fields.InFieldNumberOrder())
        {
            foreach (var (path, value) in BadValues(sound, field, depth))
            {
                var copy = sound.Descriptor.Parser.ParseFrom(sound.ToByteString());
                field.Accessor.Clear(copy);
                if (value is not null)
                {
                    Put(copy, field, value);
                }

                yield return ($"{field.Name}{path}", copy);
            }
        }
    }

    private static IEnumerable<(string Path, object Value)> BadValues(IMessage sound, FieldDescriptor field, int depth)
    {
        if (field is { FieldType: FieldType.Message, IsMap: false } && field.MessageType != Timestamp.Descriptor)
        {
            var inner = field.Accessor.GetValue(sound) switch
            {
                IList list => list.Count > 0 ? list[0] : null,
                var one => one,
            } as IMessage
                ?? field.MessageType.Parser.ParseFrom([]);
            return Spoiled(inner, depth + 1).Where(_ => depth < 3).Select(one => ($".{one.Path}", (object)one.Message))
                .Prepend(("", null));
        }

        // References are read by the same code everywhere, so deeper fields get fewer kinds of bad text.
        object[] values = field.FieldType switch
        {
            FieldType.Message when !field.IsMap =>
                [new Timestamp { Seconds = long.MaxValue }, new Timestamp { Nanos = -1 }],
            FieldType.String or FieldType.Message => sound is ObjectRef ? [Texts[1]] : [.. Texts],
            FieldType.Int32 => [int.MinValue, int.MaxValue],
            FieldType.Int64 => [long.MinValue, long.MaxValue],
            FieldType.Enum => [System.Enum.ToObject(field.EnumType.ClrType, 99)],
            FieldType.Bytes => [ByteString.CopyFrom(0xff, 0xfe, 0), ByteString.CopyFromUtf8("PK\u0003\u0004")],
            _ => [!(bool)field.Accessor.GetValue(sound)],
        };
        return values.Select((value, index) => ($"#{index}", value));
    }

    private static void Put(IMessage message, FieldDescriptor field, object value)
    {
        if (field.IsMap)
        {
            ((IDictionary)field.Accessor.GetValue(message))[value] = field.MessageType.FindFieldByNumber(2)
                .FieldType == FieldType.String
                ? value
                : true;
        }
        else if (field.IsRepeated)
        {
            ((IList)field.Accessor.GetValue(message)).Add(value);
        }
        else
        {
            field.Accessor.SetValue(message, value);
        }
    }
}
