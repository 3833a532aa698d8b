using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;

namespace Plm.Tests.Guarantees.BadFields;

internal enum Flaw
{
    /// <summary>Empty, absent, the other truth value or the largest number. A field may well allow it.</summary>
    Unusual,
    NulCharacter,
    TooLong,

    /// <summary>A line of text that is no number, range, key or address.</summary>
    Gibberish,
    Negative,
    UnknownEnum,
    ImpossibleTime,
    NotAFile,
}

/// <summary>One bad value for one field of a request. The path leads from the request down to that field.</summary>
internal sealed record Spoiling(FieldDescriptor[] Path, Flaw Flaw, object Value)
{
    private const int DeepestPath = 4;

    public FieldDescriptor Field => Path[^1];

    /// <summary>As in <c>edits.child.number</c>.</summary>
    public string DottedPath => string.Join('.', Path.Select(one => one.Name));

    public static IEnumerable<Spoiling> AllOf(MessageDescriptor request) => Below([], request);

    /// <summary>Sets a field, or adds to its list. A map gets the value as its key too.</summary>
    public static void Put(IMessage message, FieldDescriptor field, object value)
    {
        if (field.IsMap)
        {
            var holdsText = field.MessageType.FindFieldByName("value").FieldType == FieldType.String;
            ((IDictionary)field.Accessor.GetValue(message))[value] = holdsText ? value : true;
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

    public IMessage ApplyTo(IMessage sound)
    {
        var spoiled = sound.Descriptor.Parser.ParseFrom(sound.ToByteString());
        var holder = Path.SkipLast(1).Aggregate(spoiled, MessageIn);
        Field.Accessor.Clear(holder);
        if (Value is not null)
        {
            Put(holder, Field, Value);
        }

        return spoiled;
    }

    private static IEnumerable<Spoiling> Below(FieldDescriptor[] above, MessageDescriptor type) =>
        type.Fields.InFieldNumberOrder().SelectMany(field => At([.. above, field]));

    private static IEnumerable<Spoiling> At(FieldDescriptor[] path)
    {
        var field = path[^1];
        if (field.FieldType != FieldType.Message || field.IsMap || field.MessageType == Timestamp.Descriptor)
        {
            return BadValuesOf(field).Select(bad => new Spoiling(path, bad.Flaw, bad.Value));
        }

        var absent = new Spoiling(path, Flaw.Unusual, null);
        return path.Length < DeepestPath ? Below(path, field.MessageType).Prepend(absent) : [absent];
    }

    private static (Flaw Flaw, object Value)[] BadValuesOf(FieldDescriptor field) => field.FieldType switch
    {
        FieldType.Message when !field.IsMap =>
        [
            (Flaw.ImpossibleTime, new Timestamp { Seconds = long.MaxValue }),
            (Flaw.ImpossibleTime, new Timestamp { Nanos = -1 }),
        ],

        // References are read by the same code everywhere, so they get one kind of bad text.
        FieldType.String when field.ContainingType == ObjectRef.Descriptor => [(Flaw.NulCharacter, "a\0b")],
        FieldType.String or FieldType.Message =>
        [
            (Flaw.Unusual, ""),
            (Flaw.NulCharacter, "a\0b"),
            (Flaw.TooLong, new string('9', 20_000)),
            (Flaw.Gibberish, $"-{new string('9', 40)}.5e999"),
            (Flaw.Gibberish, "%'\\\"{{\u202e"),
        ],
        FieldType.Int32 => [(Flaw.Negative, int.MinValue), (Flaw.Unusual, int.MaxValue)],
        FieldType.Int64 => [(Flaw.Negative, long.MinValue), (Flaw.Unusual, long.MaxValue)],
        FieldType.Enum => [(Flaw.UnknownEnum, System.Enum.ToObject(field.EnumType.ClrType, 99))],
        FieldType.Bytes =>
        [
            (Flaw.NotAFile, ByteString.CopyFrom(0xff, 0xfe, 0)),
            (Flaw.NotAFile, ByteString.CopyFromUtf8("PK\u0003\u0004")),
        ],

        // A sound request asks for a dry run, and sets no other flag.
        _ => [(Flaw.Unusual, field.Name != "dry_run")],
    };

    /// <summary>The message in a field, or the first of its list. An empty one is put there if there is none.</summary>
    private static IMessage MessageIn(IMessage holder, FieldDescriptor field)
    {
        var value = field.Accessor.GetValue(holder);
        var inner = value is IList list ? list.Cast<IMessage>().FirstOrDefault() : (IMessage)value;
        if (inner is null)
        {
            inner = field.MessageType.Parser.ParseFrom([]);
            Put(holder, field, inner);
        }

        return inner;
    }
}
