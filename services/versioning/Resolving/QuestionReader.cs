using Google.Protobuf.WellKnownTypes;
using Plm.Effectivity.V1;
using Plm.Versioning.Catalog;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Resolving;

/// <summary>Reads the question in a request. It asks other services, so it comes before a snapshot is opened.</summary>
internal sealed class QuestionReader(Peers peers, KnownStates states)
{
    private const long LatestSecond = 200_000_000_000;

    public async Task<Question> ReadAsync(Call call, Configuration? configuration)
    {
        if (configuration is null)
        {
            return Question.Latest;
        }

        var assumed = configuration.Assumed.Select(change => change.ToModel());
        var question = new Question
        {
            State = await states.ParseAsync(call, configuration.State),
            Baseline = Question.NameOrNone(configuration.Baseline),
            View = Question.NameOrNone(configuration.View),
            Sandbox = Question.NameOrNone(configuration.Sandbox),
            Assumed = configuration.Assumed.Count > 0 ? assumed.ToLookup(update => update.VersionId) : null,
            AsOf = configuration.AsOf is { } time ? InstantOf(time) : null,
        };
        var picksOtherwise = question.State is not null || question.Sandbox is not null
            || configuration.Effectivity is not null;
        if (question.Baseline is not null && picksOtherwise)
        {
            throw Refuse.Invalid("A baseline picks by itself, so it goes with no state, effectivity or sandbox.");
        }

        return configuration.Effectivity is { } unit ? question with { Unit = await UnitAsync(call, unit) } : question;
    }

    private static DateTimeOffset InstantOf(Timestamp time) =>
        time is { Seconds: >= 0 and < LatestSecond, Nanos: >= 0 and < 1_000_000_000 }
            ? time.ToDateTimeOffset()
            : throw Refuse.Invalid("as_of must be an instant between the years 1970 and 8000.");

    private async Task<AskedUnit> UnitAsync(Call call, Common.V1.Effectivity asked)
    {
        var parsed = await new EffectivityService.EffectivityServiceClient(peers.As(call))
            .NormalizeAsync(new() { Effectivities = { asked } });
        var stamp = parsed.Stamps[0];
        if (stamp.Keys is not [var only] || only.Start != only.End)
        {
            throw Refuse.Field("the unit that is asked about", "one value", asked.Ranges);
        }

        return new AskedUnit(stamp.ToModel(), stamp.Context, stamp.Describe());
    }
}
