using System.Runtime.CompilerServices;
using System.Text;
using Npgsql;

namespace Plm.Platform.Data;

/// <summary>SQL written as an interpolated string. Every hole becomes a parameter, unless it is itself SQL.</summary>
[InterpolatedStringHandler]
public sealed class Sql(int literalLength, int formattedCount)
{
    private const int MostValuesForKeptPlan = 16;

    private readonly List<(string? Text, object? Value)> _parts = new((2 * formattedCount) + 1);

    public void AppendLiteral(string text) => _parts.Add((text, null));

    public void AppendFormatted(Sql fragment) => _parts.AddRange(fragment._parts);

    public void AppendFormatted<T>(T value) => _parts.Add((null, value));

    /// <summary>Gives an interpolated string this type where no parameter does.</summary>
    public static Sql Of(Sql sql) => sql;

    /// <summary>
    /// What to compare with after =. Only for a single value does PostgreSQL keep the plan of a large join.
    /// </summary>
    public static Sql AnyOf<T>(T[] values) => values is [var only] ? Of($"{only}") : Of($"ANY({values})");

    /// <summary>The name of a schema, table or role, quoted, where a parameter cannot stand.</summary>
    public static Sql Name(string name) =>
        new(name.Length, 0) { _parts = { ($"\"{name.Replace("\"", "\"\"")}\"", null) } };

    /// <summary>
    /// A statement about a few things keeps its plan, since planning costs more than running it. One about many is
    /// planned for what it is given.
    /// </summary>
    internal async Task<NpgsqlCommand> ToCommandAsync(NpgsqlConnection connection, CancellationToken cancellation)
    {
        var command = connection.CreateCommand();
        var text = new StringBuilder(literalLength);
        foreach (var (literal, value) in _parts)
        {
            if (literal is null)
            {
                command.Parameters.Add(new NpgsqlParameter { Value = value ?? DBNull.Value });
            }

            text.Append(literal ?? $"${command.Parameters.Count}");
        }

        command.CommandText = text.ToString();
        if (_parts.TrueForAll(part => part.Text is not null || SuitsKeptPlan(part.Value)))
        {
            await command.PrepareAsync(cancellation);
        }

        return command;
    }

    private static bool SuitsKeptPlan(object? parameter) => parameter switch
    {
        // A null has no type to plan for.
        null => false,
        byte[] => true,
        Array values => values.Length <= MostValuesForKeptPlan,
        _ => true,
    };
}
