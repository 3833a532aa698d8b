using Plm.Change.V1;

namespace Plm.Change.Model;

/// <summary>An object that a notice names for delegates, with the user whose rights count.</summary>
internal sealed record NamedObject(ObjectVersion Latest, Intent Intent, string AddedBy);

/// <summary>What a delegate is to apply to the objects of its own type.</summary>
internal static class ObjectImpactRules
{
    /// <summary>One for each result. Only the delegate knows what the object holds.</summary>
    public static IEnumerable<ObjectEffect> Propose(
        ImpactDelegate hook, ImpactedRule rule, NamedObject named, ReleasePlan release)
    {
        var usual = named.Intent != Intent.Unspecified ? named.Intent : rule.DefaultIntent;
        return Intents.Of(release.Results.FindAll(release.Moves), release, usual, mayHold: _ => true)
            .Select(result => new ObjectEffect
            {
                Impacted = named.Latest.Number,
                ImpactedId = named.Latest.Id,
                Delegate = hook.Name,
                Number = result.Version.Number,
                Revision = release.AsPlaced(result.Version).Revision,
                VersionId = result.Version.Id,
                Intent = result.Intent,
            });
    }

    /// <summary>Object by object, and for each intent by intent. An intent that the order lacks is left out.</summary>
    public static IEnumerable<ObjectEffect> InOrder(IEnumerable<ObjectEffect> effects, ImpactedRule rule) =>
        from ofOneObject in effects.GroupBy(effect => effect.ImpactedId)
        from intent in rule.Order
        from effect in ofOneObject
        where effect.Intent == intent && intent != Intent.None
        select effect;

    public static ObjectEffect Skipping(NamedObject named, string because) =>
        new() { Impacted = named.Latest.Number, ImpactedId = named.Latest.Id, Skipped = because };

    public static IEnumerable<ImpactSupport> SupportFor(IReadOnlyList<string> typePath, Settings settings)
    {
        const string Baseline = "baseline";
        var kinds = Settings.BaselineKinds.Select(kind => new ImpactSupport
        {
            Name = kind,
            ImpactedType = Baseline,
            Supported = settings.RuleOf(kind).Types.Admit(typePath),
        });
        return kinds.Concat(settings.DelegatesInOrder().Select(hook => new ImpactSupport
        {
            Name = hook.Name,
            Delegate = true,
            ImpactedType = hook.Impacted?.Type ?? Baseline,
            Supported = hook.Types.Admit(typePath),
        }));
    }
}
