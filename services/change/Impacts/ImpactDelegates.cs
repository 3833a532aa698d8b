using Plm.Change.Configuration;
using Plm.Change.V1;
using Plm.Platform.Hooks;

namespace Plm.Change.Impacts;

using Wanted =
    System.Collections.Generic.List<(Plm.Versioning.V1.BaselineFacts Baseline, Plm.Change.Impacts.Impacting One)>;

/// <summary>
/// Calls the delegates that support a notice's type, in their order. The first question is always about the notice.
/// </summary>
internal sealed class ImpactDelegates(Delegates delegates)
{
    /// <summary>Each sees what those before it left, and may filter an object out or give it another intent.</summary>
    public async Task<Wanted> StartAsync(Call call, Settings settings, ObjectVersion notice, Wanted wanted, bool dryRun)
    {
        foreach (var hook in settings.DelegatesFor(notice))
        {
            var questions = wanted.Select(
                one => new Dictionary<string, string>
                {
                    ["baseline"] = one.Baseline.Object.Number,
                    ["kind"] = Settings.KindOf(one.Baseline),
                    ["number"] = one.One.Version.Number,
                    ["revision"] = one.One.Version.Revision,
                    ["intent"] = Words.Of(one.One.Intent),
                });
            var answers = await AskAsync(call, hook, "start", notice, questions, dryRun);
            var kept = wanted.Zip(answers).Where(pair => pair.Second.GetValueOrDefault("skip") != "true");
            wanted =
            [
                .. kept.Select(pair => (
                    pair.First.Baseline,
                    pair.First.One with { Intent = IntentOf(pair.Second, hook) ?? pair.First.One.Intent })),
            ];
        }

        return wanted;
    }

    public async Task TellAsync(
        Call call, Settings settings, ObjectVersion notice, string stage, List<BaselineEffect> effects, bool dryRun)
    {
        var questions = effects.Where(effect => effect.Skipped.Length == 0).Select(
            effect => new Dictionary<string, string>
            {
                ["baseline"] = effect.Baseline,
                ["number"] = effect.Number,
                ["intent"] = Words.Of(effect.Intent),
                ["before"] = effect.Before,
                ["after"] = effect.After,
            });
        foreach (var hook in settings.DelegatesFor(notice))
        {
            await AskAsync(call, hook, stage, notice, questions, dryRun);
        }
    }

    private static Intent? IntentOf(IReadOnlyDictionary<string, string> answer, ImpactDelegate hook) =>
        !answer.TryGetValue("intent", out var word) ? null
        : Intents.DefaultOrder.FirstOrDefault(
            intent => Words.Of(intent) == word) is not Intent.Unspecified and var intent ? intent
        : throw new RefusalException(
            ErrorReason.Vetoed, $"The delegate {hook.Name} gave the unknown intent {Refuse.Quote(word)}.");

    private async Task<IEnumerable<IReadOnlyDictionary<string, string>>> AskAsync(
        Call call, ImpactDelegate hook, string stage, ObjectVersion notice,
        IEnumerable<Dictionary<string, string>> questions, bool dryRun)
    {
        var about = new Dictionary<string, string>
        {
            ["change"] = notice.Number,
            ["type"] = notice.Type,
            ["dry_run"] = dryRun ? "true" : "false",
        };
        var answers = await delegates.AskAsync(
            call, hook.Name, hook.Address, $"change.impact-{stage}", [about, .. questions]);
        return answers[0].GetValueOrDefault("veto") is { Length: > 0 } veto && stage != "after-commit"
            ? throw new RefusalException(ErrorReason.Vetoed, $"The delegate {hook.Name} refused: {veto}")
            : answers.Skip(1);
    }
}
