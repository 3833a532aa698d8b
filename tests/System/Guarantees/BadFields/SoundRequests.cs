using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;

namespace Plm.Tests.Guarantees.BadFields;

/// <summary>
/// Requests that name what exists in a scene of their own. Most are accepted, so when a spoiled copy is refused, the
/// spoiled field is the cause.
/// </summary>
internal sealed class SoundRequests(Scene scene, long processId)
{
    public static async Task<SoundRequests> PrepareAsync(Server server)
    {
        var scene = new Scene(server);
        await scene.ImportAsync("A B 1", "Open B 1", "Reviewed Spare 1");
        await scene.OpenAsync("CN");
        await scene.CheckOutAsync("Open");
        await scene.Admin.Sandboxes.CreateSandboxAsync(new() { Name = scene["~box"] });
        await scene.ApplyAsync("""
            users: [~ann]
            groups: [~team]
            domains: [/~lab]
            rules: [{ domain: /~lab, principal: user:~ann, grant: read }]
            workflows:
              - name: ~flow
                roles: { doer: user:admin }
                nodes: [{ name: start, kind: start }, { name: do, kind: task, role: doer }, { name: end, kind: end }]
                links: [{ from: start, to: do }, { from: do, to: end }]
            """);
        return new(scene, (await scene.StartAsync("flow", "Reviewed")).Id);
    }

    public IMessage Create(MessageDescriptor type)
    {
        var message = type.Parser.ParseFrom([]);
        foreach (var field in type.Fields.InFieldNumberOrder().Where(field => !field.IsMap))
        {
            if (ValueOf(field) is { } value)
            {
                Spoiling.Put(message, field, value is string text ? scene[text] : value);
            }
        }

        return message;
    }

    /// <summary>Null leaves the field unset.</summary>
    private object ValueOf(FieldDescriptor field) => (field.ContainingType.Name, field.Name) switch
    {
        ("AcceptEventsRequest", "reason") => "Checked",
        ("AddCommentRequest", "text") => "Checked",
        ("AddLinksRequest", "effectivity" or "stand_in") => null,
        ("ApplyConfigurationRequest", "content") => ByteString.CopyFromUtf8(scene["groups: [~new]"]),
        ("CheckInRequest" or "UndoCheckOutRequest", "objects") => scene.Ref("Open"),
        ("ControlProcessRequest" or "GetProcessRequest" or "ListProcessStepsRequest", "id") => processId,
        ("CreateChangeRequest", "addresses") => null,
        ("CreateDomainRequest", "path") => "/~new",
        ("CreateObjectsRequest", "sandbox") => null,
        ("CreateRuleRequest", "merge") => true,
        ("CreateViewVersionsRequest" or "RelateViewsRequest", "view") => "Manufacturing",
        ("Delegation", "first_day" or "last_day") => "2099-01-01",
        ("DeleteGroupRequest", "name") => "~team",
        ("DomainHolder", "domain") => null,
        ("EditLinesRequest", "effectivity") => null,
        ("ExportBomRequest", "before") => null,
        ("GetUserRequest", "name") => "~ann",
        ("GetWorkflowTemplateRequest", "name") or ("StartProcessRequest", "template") => "~flow",
        ("HandOverRequest", "successor") => "admin",
        ("ImportBomRequest" or "ReadSheetRequest", "content") =>
            ByteString.CopyFromUtf8(scene["PN,Qty\n~B,1\n"]),
        ("ImportBomRequest", "effectivity") => null,
        ("ImportBomRequest", "root") => "~New",
        ("IterationChoice", "object") => scene.Ref("A"),
        ("LineEdit", "replacement") => null,
        (_, "seen") => null,
        ("RefreshQuery", "sandbox") => "~box",
        ("RelateViewsRequest", "other") => "Design",
        ("ReplaceChildRequest", "replacement") => scene.Ref("Spare"),
        ("RequestPromotionRequest", "dry_run") => null,
        ("RetypeObjectsRequest", "type") => "part",
        ("Rule", "grant") => "modify",
        ("SetStateRequest" or "RequestPromotionRequest", "state") => "released",
        ("StartProcessRequest" or "UpdateProcessRequest", "roles") => null,
        ("UpdateProcessRequest", "id") => processId,
        ("UpdateUserRequest", "update_mask") => FieldMask.FromString("display_name"),
        ("UpdateUserRequest", "user") => new Plm.Access.V1.User { Name = scene["~ann"] },
        (var type, "object") when type.EndsWith("WorkItemRequest", StringComparison.Ordinal) => scene.Ref("Reviewed"),
        _ => UsualValueOf(field),
    };

    private object UsualValueOf(FieldDescriptor field) => (field.FieldType, field.Name) switch
    {
        (FieldType.Message, "notice" or "incorporates" or "selector" or "configuration" or "assumed") => null,
        (FieldType.Message, var role) when field.MessageType == ObjectRef.Descriptor =>
            scene.Ref(role switch { "change" => "CN", "parent" or "object" => "Open", "child" => "B", _ => "A" }),
        (FieldType.Message, _) when field.MessageType.File.Package != "google.protobuf" => Create(field.MessageType),
        (FieldType.Enum, _) when field.EnumType.ClrType == typeof(EffectivityKind) => EffectivityKind.Serial,
        (FieldType.Enum, _) => System.Enum.ToObject(field.EnumType.ClrType, 1),
        (FieldType.String, "user" or "assignee" or "deputy") => "~ann",
        (FieldType.String, "domain" or "path") => "/~lab",
        (FieldType.String, "sandbox") when field.ContainingType.Name.EndsWith("Request", StringComparison.Ordinal) =>
            "~box",
        (FieldType.String, "group") => "~team",
        (FieldType.String, "principal") => "user:~ann",
        (FieldType.String, "name" or "title") => "~name",
        (FieldType.String, "service") => "effectivity",
        (FieldType.String, "permission" or "permissions") => "read",
        (FieldType.String, "ranges" or "quantity") => "1",
        (FieldType.Bool, "dry_run") => true,
        _ => null,
    };
}
