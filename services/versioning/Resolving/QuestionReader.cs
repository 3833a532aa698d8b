using System.Globalization;
using Grpc.Core;
using Plm.Effectivity.V1;
using Plm.Versioning.Catalog;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;
using WrittenEffectivity = Plm.Common.V1.Effectivity;

namespace Plm.Versioning.Resolving;

/// <summary>Reads the question in a request. It asks other services, so it comes before a snapshot is opened.</summary>
internal sealed class QuestionReader(
    Peers peers, KnownStates states, Database database, Selections selections, TimeProvider clock)
{
    /// <summary>With no end item given, the top is the end item.</summary>
    public Task<Question> ReadAsync(Call call, Structure? structure) =>
        ReadAsync(call, structure?.Configuration, (structure?.Top).ToModel());

    /// <summary>For a question that has no top, and so must name the end item of a serial.</summary>
    public Task<Question> ReadAsync(Call call, Configuration? configuration) =>
        ReadAsync(call, configuration, top: null);

    private static AskedValue ValueOf(EffectivityStamp stamp, WrittenEffectivity asked)
    {
        if (stamp.Keys is not [var only] || only.Start != only.End)
        {
            throw Refuse.Field("the unit that is asked about", "one value", asked.Ranges);
        }

        var description = stamp.Kind == EffectivityKind.Date ? $"date {stamp.Ranges}" : stamp.Describe();
        return new(stamp.ToModel(), description);
    }

    private async Task<Question> ReadAsync(Call call, Configuration? configuration, VersionRef? top)
    {
        if (configuration is null)
        {
            return Question.Latest;
        }

        var question = new Question
        {
            State = await states.ParseAsync(call, configuration.State),
            Baseline = Question.NameOrNone(configuration.Baseline),
            View = Question.NameOrNone(configuration.View),
            Sandbox = Question.NameOrNone(configuration.Sandbox),
            Change = Optional.Text(configuration.Change),
            Assumed = Question.AssumedOrNone(configuration.Assumed.Select(change => change.ToModel())),
            AsOf = configuration.AsOf?.ToInstant("as_of"),
        };
        var asksForUnit = configuration.Effectivity is not null || configuration.Date.Length > 0;
        var picksOtherwise = question.State is not null || question.Sandbox is not null || asksForUnit;
        if (question.Baseline is not null && picksOtherwise)
        {
            throw Refuse.Invalid("A baseline picks by itself, so it goes with no state, effectivity or sandbox.");
        }

        return asksForUnit ? question with { Unit = await UnitAsync(call, configuration, question, top) } : question;
    }

    private async Task<AskedUnit> UnitAsync(Call call, Configuration configuration, Question question, VersionRef? top)
    {
        var first = configuration.Effectivity?.Clone()
            ?? new() { Kind = EffectivityKind.Date, Ranges = configuration.Date };
        var isDateAlone = first.Kind == EffectivityKind.Date;
        var day = new WrittenEffectivity
        {
            Kind = EffectivityKind.Date,
            Ranges = configuration.Date,
            Locale = first.Locale,
        };
        if (day.Ranges.Length == 0)
        {
            var today = (question.AsOf ?? clock.GetUtcNow()).UtcDateTime;
            day.Ranges = isDateAlone ? first.Ranges : today.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
        }

        var defaultsToTop = first.Context is null && top is not null;
        MasterId? topId = defaultsToTop ? await IdentifyAsync(call, top!, question) : null;

        // A serial is read in its end item's format. A date needs none, so its top may be gone or only in a sandbox.
        if (topId is { } id && !isDateAlone)
        {
            first.Context = ObjectRef.ToMaster(id.Value);
        }

        var stamps = await NormalizeAsync(call, [first, day], defaultsToTop ? top : null);
        var value = ValueOf(stamps[0], first);
        var unit = new AskedUnit(topId ?? value.Stamp.Scope.EndItem, ValueOf(stamps[1], day));
        if (!isDateAlone)
        {
            return unit with { Named = value, IsDayAssumed = configuration.Date.Length == 0 };
        }

        if (value.Key != unit.Day.Key)
        {
            throw Refuse.Invalid(
                $"A question has one date, and this has {value.Stamp.Text} and {unit.Day.Stamp.Text}. Give only one.");
        }

        return unit;
    }

    private Task<MasterId> IdentifyAsync(Call call, VersionRef top, Question question) =>
        database.ReadAsync(call, async session =>
            await (await selections.OpenAsync(session, question.About(top))).IdentifyAsync(top));

    /// <summary>A top that stands in as the end item, and is unreadable, is refused as a missing one is.</summary>
    private async Task<IList<EffectivityStamp>> NormalizeAsync(Call call, WrittenEffectivity[] asked, VersionRef? top)
    {
        try
        {
            var client = new EffectivityService.EffectivityServiceClient(peers.As(call));
            return (await client.NormalizeAsync(new() { Effectivities = { asked } })).Stamps;
        }
        catch (RpcException refusal) when (top is not null && refusal.Reason() == ErrorReason.NotFound)
        {
            throw top.Missing();
        }
    }
}
