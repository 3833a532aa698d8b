using Plm.Change.Model;
using Plm.Change.V1;
using Plm.Platform.Hooks;

namespace Plm.Change.Impacts;

/// <summary>
/// Calls the delegates that support a notice's type, in their order. The first question is always about the notice.
/// </summary>
internal sealed class ImpactDelegates(Delegates delegates)
{
    private const string Start = "start";
    private const string BeforeCommit = "before-commit";
    private const string AfterCommit = "after-commit";
    private const string Apply = "apply";

    /// <summary>Each sees what those before it left, and may filter an object out or give it another intent.</summary>
    public async Task<List<BaselineIntent>> StartAsync(
        Call call, Settings settings, ObjectVersion notice, List<BaselineIntent> intents, bool dryRun)
    {
        foreach (var hook in settings.DelegatesFor(notice))
        {
            var answers = await AskAsync(call, hook, Start, notice, intents.Select(QuestionAbout), dryRun);
            var kept = new List<BaselineIntent>();
            foreach (var (asked, answer) in intents.Zip(answers))
            {
                if (!Skips(answer))
                {
                    var intent = IntentIn(answer, hook) ?? asked.Result.Intent;
                    kept.Add(asked with { Result = asked.Result with { Intent = intent } });
                }
            }

            intents = kept;
        }

        return intents;
    }

    /// <summary>The same for one delegate and the objects of its own type.</summary>
    public async Task<List<ObjectEffect>> StartAsync(
        Call call, ImpactDelegate hook, ObjectVersion notice, List<ObjectEffect> effects, bool dryRun)
    {
        var answers = await AskAsync(call, hook, Start, notice, effects.Select(QuestionAbout), dryRun);
        return
        [
            .. from pair in effects.Zip(answers)
               where !Skips(pair.Second)
               select new ObjectEffect(pair.First) { Intent = IntentIn(pair.Second, hook) ?? pair.First.Intent },
        ];
    }

    public Task BeforeCommitAsync(
        Call call, ImpactDelegate hook, ObjectVersion notice, List<ObjectEffect> effects, bool dryRun) =>
        AskAsync(call, hook, BeforeCommit, notice, effects.Select(QuestionAbout), dryRun);

    /// <summary>Says of each effect whether the delegate has applied it.</summary>
    public async Task<List<bool>> ApplyAsync(
        Call call, ImpactDelegate hook, ObjectVersion notice, List<ObjectEffect> effects)
    {
        var answers = await AskAsync(call, hook, Apply, notice, effects.Select(QuestionAbout), dryRun: false);
        return [.. answers.Select(answer => answer.GetValueOrDefault("applied") != "false")];
    }

    public async Task BeforeCommitAsync(
        Call call, Settings settings, ObjectVersion notice, List<BaselineEffect> effects, bool dryRun)
    {
        foreach (var hook in settings.DelegatesFor(notice))
        {
            await AskAsync(call, hook, BeforeCommit, notice, QuestionsAbout(effects), dryRun);
        }
    }

    /// <summary>It is then too late for a veto.</summary>
    public Task AfterCommitAsync(Call call, Settings settings, ObjectVersion notice, List<BaselineEffect> effects) =>
        AfterRelease.ForEachAsync(
            settings.DelegatesFor(notice),
            hook => AskAsync(call, hook, AfterCommit, notice, QuestionsAbout(effects), dryRun: false));

    private static IEnumerable<Dictionary<string, string>> QuestionsAbout(List<BaselineEffect> effects) =>
        effects.Where(effect => effect.Skipped.Length == 0).Select(QuestionAbout);

    private static Dictionary<string, string> QuestionAbout(BaselineIntent intent) => new()
    {
        ["baseline"] = intent.Baseline.Object.Number,
        ["kind"] = Settings.KindOf(intent.Baseline),
        ["number"] = intent.Result.Version.Number,
        ["revision"] = intent.Result.Version.Revision,
        ["intent"] = Words.Of(intent.Result.Intent),
    };

    private static Dictionary<string, string> QuestionAbout(BaselineEffect effect) => new()
    {
        ["baseline"] = effect.Baseline,
        ["number"] = effect.Number,
        ["intent"] = Words.Of(effect.Intent),
        ["before"] = effect.Before,
        ["after"] = effect.After,
    };

    private static Dictionary<string, string> QuestionAbout(ObjectEffect effect) => new()
    {
        ["impacted"] = effect.Impacted,
        ["number"] = effect.Number,
        ["revision"] = effect.Revision,
        ["version_id"] = $"{effect.VersionId}",
        ["intent"] = Words.Of(effect.Intent),
    };

    private static bool Skips(IReadOnlyDictionary<string, string> answer) => answer.GetValueOrDefault("skip") == "true";

    private static Intent? IntentIn(IReadOnlyDictionary<string, string> answer, ImpactDelegate hook)
    {
        if (!answer.TryGetValue("intent", out var word))
        {
            return null;
        }

        var intent = Intents.DefaultOrder.FirstOrDefault(one => Words.Of(one) == word);
        if (intent == Intent.Unspecified)
        {
            throw new RefusalException(
                ErrorReason.Vetoed, $"The delegate {hook.Name} gave the unknown intent {Refuse.Quote(word)}.");
        }

        return intent;
    }

    /// <summary>One answer for each question, in order, from one call or one for each baseline or object.</summary>
    private async Task<IEnumerable<IReadOnlyDictionary<string, string>>> AskAsync(
        Call call, ImpactDelegate hook, string stage, ObjectVersion notice,
        IEnumerable<Dictionary<string, string>> questions, bool dryRun)
    {
        var aboutTheNotice = new Dictionary<string, string>
        {
            ["change"] = notice.Number,
            ["type"] = notice.Type,
            ["dry_run"] = dryRun ? "true" : "false",
        };
        if (!hook.OneAtATime)
        {
            return await CallAsync(call, hook, stage, [aboutTheNotice, .. questions]);
        }

        var key = hook.Impacted is null ? "baseline" : "impacted";
        var answers = new SortedDictionary<int, IReadOnlyDictionary<string, string>>();
        foreach (var aboutOne in questions.Index().GroupBy(question => question.Item[key]))
        {
            var first = new Dictionary<string, string>(aboutTheNotice) { [key] = aboutOne.Key };
            var given = await CallAsync(call, hook, stage, [first, .. aboutOne.Select(question => question.Item)]);
            foreach (var (question, answer) in aboutOne.Zip(given))
            {
                answers[question.Index] = answer;
            }
        }

        return answers.Values;
    }

    /// <summary>Returns the answers to all but the first question.</summary>
    private async Task<IEnumerable<IReadOnlyDictionary<string, string>>> CallAsync(
        Call call, ImpactDelegate hook, string stage, List<Dictionary<string, string>> questions)
    {
        var answers = await delegates.AskAsync(call, hook.Name, hook.Address, $"change.impact-{stage}", questions);
        if (stage is Start or BeforeCommit && answers[0].GetValueOrDefault("veto") is { Length: > 0 } veto)
        {
            throw new RefusalException(ErrorReason.Vetoed, $"The delegate {hook.Name} refused: {veto}");
        }

        return answers.Skip(1);
    }
}
