namespace Plm.Cli.Structures;

/// <summary>The options that name units: a kind's values, and the end item that they count.</summary>
internal sealed class EffectivityOptions
{
    private readonly Option<string> _context;
    private readonly Option<string> _locale;
    private readonly Dictionary<EffectivityKind, Option<string>> _values;

    /// <param name="verb">The command.</param>
    /// <param name="what">What the values are, such as "The ranges of".</param>
    /// <param name="prefix">Sets apart a second group of these options.</param>
    /// <param name="context">The option for the context, when it is shared with another group.</param>
    public EffectivityOptions(Verb verb, string what, string prefix = "", Option<string>? context = null)
    {
        _context = context ?? verb.Text("--context", "The end item whose serials or lots are meant.");
        _locale = verb.Text($"--{prefix}locale", "Such as en-US, for a date like 03/04/2027.");
        _values = Enum.GetValues<EffectivityKind>()
            .Except([EffectivityKind.Unspecified]).ToDictionary(kind => kind, kind =>
        {
            var name = Words.Name(kind);
            return verb.Text($"--{prefix}{name}", $"{what} by {name}.");
        });
    }

    public Option<string> Context => _context;

    /// <summary>
    /// For a question: a date, one value of another kind, or both. With no context the server takes the top.
    /// </summary>
    public (Common.V1.Effectivity? Unit, string Date) ReadQuestion(Run run, bool contextIsShared)
    {
        var date = _values[EffectivityKind.Date];
        var units = _values.Where(option => option.Value != date).ToList();
        var given = units.FindAll(option => run.Has(option.Value));
        var isContextAlone = given.Count == 0 && !run.Has(date) && run.Has(_context) && !contextIsShared;
        if (given.Count > 1 || isContextAlone)
        {
            var names = string.Join(", ", units.Select(option => option.Value.Name));
            throw new UsageException($"Give one of {names}, or {date.Name}, or one of them with {date.Name}.");
        }

        Common.V1.Effectivity Asked(EffectivityKind kind) => new()
        {
            Kind = kind,
            Ranges = run[_values[kind]],
            Locale = run[_locale],
            Context = run.Has(_context) ? new ObjectRef { Number = run[_context] } : null,
        };

        if (given is [var unit])
        {
            return (Asked(unit.Key), run[date]);
        }

        return (run.Has(date) ? Asked(EffectivityKind.Date) : null, "");
    }

    public Common.V1.Effectivity? Read(Run run, bool contextIsShared = false)
    {
        var given = _values.Where(option => run.Has(option.Value)).ToList();
        if (given.Count > 1 || (given.Count == 0 && run.Has(_context) && !contextIsShared))
        {
            var names = string.Join(", ", _values.Values.Select(option => option.Name));
            var hint = given.Count > 1 ? " For ranges of two kinds, give the command once for each." : "";
            throw new UsageException($"Give exactly one of {names}.{hint}");
        }

        if (given is [{ Key: not EffectivityKind.Date } needy] && !run.Has(_context))
        {
            throw new UsageException($"{needy.Value.Name} needs --context, the number of the end item.");
        }

        return given is not [var (kind, values)] ? null : new()
        {
            Kind = kind,
            Ranges = run[values],
            Locale = run[_locale],
            Context = run.Has(_context) ? new ObjectRef { Number = run[_context] } : null,
        };
    }
}
