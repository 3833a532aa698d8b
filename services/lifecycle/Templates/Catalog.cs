namespace Plm.Lifecycle.Templates;

/// <summary>The templates, teams and rules as of one moment.</summary>
internal sealed class Catalog(Settings settings, Dictionary<string, Template> templates)
{
    public Settings Settings { get; } = settings;

    public Dictionary<string, Template> Templates { get; } = templates;

    /// <summary>The states of every version that has been, since objects and their past may still be in them.</summary>
    public IEnumerable<string> States =>
        Templates.Values.Append(Template.None).SelectMany(template => template.States).Select(state => state.Key)
            .Distinct().Order(StringComparer.Ordinal);

    public Template Of(LifecycleStamp stamp) =>
        stamp.Template.Length == 0 ? Template.None : Templates[stamp.TemplateKey];

    public Template Of(string name, int version) =>
        Of(new LifecycleStamp { Template = name, TemplateVersion = version });

    public StateDefinition StateOf(LifecycleStamp stamp) => Of(stamp).Find(stamp.State)!;

    public Master MasterOf(string name) =>
        Settings.Masters.GetValueOrDefault(name) ?? throw Refuse.NotFound("life cycle", name);

    /// <summary>The latest version, unless it is disabled or in a personal cabinet.</summary>
    public Template? Offered(string name) =>
        Settings.Masters.GetValueOrDefault(name) is { Enabled: true, Location: Master.SystemCabinet } master
            ? Of(name, master.Version)
            : null;

    /// <summary>A container's rules come before the general ones, and among each the nearest type's.</summary>
    public Rule? RuleFor(IList<string> typePath, string container) => Settings.Rules
        .Where(rule => typePath.Contains(rule.Type) && Offered(rule.Lifecycle) is not null)
        .Where(
            rule => rule.Container.Length == 0 || NameKey.Of(rule.Container) == NameKey.Of(container))
        .MaxBy(rule => (rule.Container.Length > 0, typePath.IndexOf(rule.Type)));

    /// <summary>The template that a user may put objects into.</summary>
    public Template Assignable(string name, bool workingCopy, string user) => MasterOf(name) switch
    {
        var master when workingCopy =>
            master.CheckedOutBy == user
                ? Of(name, master.WorkingVersion)
                : throw new RefusalException(
                    ErrorReason.NotCheckedOut, $"You have not checked out the life cycle {name}."),
        { Enabled: false } => throw new RefusalException(ErrorReason.WrongState, $"The life cycle {name} is disabled."),
        var master when master.Location != Master.SystemCabinet && master.Location != Master.CabinetOf(user) =>
            throw new RefusalException(ErrorReason.NotAuthorized, $"The life cycle {name} is in {master.Location}."),
        var master => Of(name, master.Version),
    };
}
