using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Npgsql;

namespace Plm.Platform.Data;

/// <summary>The current row of a result, read by column name.</summary>
public readonly struct Row(NpgsqlDataReader reader)
{
    public T Get<T>(string column) => reader.GetFieldValue<T>(reader.GetOrdinal(column));

    /// <summary>By position, which is quicker.</summary>
    public T At<T>(int column) => reader.GetFieldValue<T>(column);

    public bool IsNull(string column) => reader.IsDBNull(reader.GetOrdinal(column));

    /// <summary>The text, with null read as empty.</summary>
    public string Text(string column) => IsNull(column) ? "" : Get<string>(column);

    /// <summary>The id, with null read as 0.</summary>
    public long Id(string column) => IsNull(column) ? 0 : Get<long>(column);

    public bool Flag(string column) => Get<bool>(column);

    public Timestamp? Time(string column) => IsNull(column) ? null : Get<DateTime>(column).ToTimestamp();

    public T Message<T>(string column, MessageParser<T> parser)
        where T : IMessage<T> => parser.ParseFrom(Get<byte[]>(column));
}
