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
                if (answer.GetValueOrDefault("skip") != "true")
                {
                    var intent = answer.TryGetValue("intent", out var word)
                        ? IntentOf(word, hook)
                        : asked.Result.Intent;
                    kept.Add(asked with { Result = asked.Result with { Intent = intent } });
                }
            }

            intents = kept;
        }

        return intents;
    }

    public Task BeforeCommitAsync(
        Call call, Settings settings, ObjectVersion notice, List<BaselineEffect> effects, bool dryRun) =>
        TellAsync(call, settings, notice, BeforeCommit, effects, dryRun);

    /// <summary>It is then too late for a veto.</summary>
    public Task AfterCommitAsync(Call call, Settings settings, ObjectVersion notice, List<BaselineEffect> effects) =>
        TellAsync(call, settings, notice, AfterCommit, effects, dryRun: false);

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

    private static Intent IntentOf(string word, ImpactDelegate hook)
    {
        var intent = Intents.DefaultOrder.FirstOrDefault(one => Words.Of(one) == word);
        if (intent == Intent.Unspecified)
        {
            throw new RefusalException(
                ErrorReason.Vetoed, $"The delegate {hook.Name} gave the unknown intent {Refuse.Quote(word)}.");
        }

        return intent;
    }

    private async Task TellAsync(
        Call call, Settings settings, ObjectVersion notice, string stage, List<BaselineEffect> effects, bool dryRun)
    {
        var questions = effects.Where(effect => effect.Skipped.Length == 0).Select(QuestionAbout);
        foreach (var hook in settings.DelegatesFor(notice))
        {
            await AskAsync(call, hook, stage, notice, questions, dryRun);
        }
    }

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
        var answers = await delegates.AskAsync(
            call, hook.Name, hook.Address, $"change.impact-{stage}", [aboutTheNotice, .. questions]);
        if (stage != AfterCommit && answers[0].GetValueOrDefault("veto") is { Length: > 0 } veto)
        {
            throw new RefusalException(ErrorReason.Vetoed, $"The delegate {hook.Name} refused: {veto}");
        }

        return answers.Skip(1);
    }
}
