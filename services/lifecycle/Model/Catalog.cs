namespace Plm.Lifecycle.Model;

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

    public TemplateMaster MasterOf(string name) =>
        Settings.Masters.GetValueOrDefault(name) ?? throw Refuse.NotFound("life cycle", name);

    public bool GrantsPermissions(LifecycleStamp stamp) => StateOf(stamp).PermissionsAt(stamp.AtGate).Any();

    public RefusalException UnknownState(string given) =>
        Refuse.Field("the state", $"one of {string.Join(", ", States)}", given);

    /// <summary>The latest version, unless it is disabled or in a personal cabinet.</summary>
    public Template? Offered(string? name)
    {
        var master = name is null ? null : Settings.Masters.GetValueOrDefault(name);
        return master is { Enabled: true, Location: TemplateMaster.SystemCabinet } ? Of(name!, master.Version) : null;
    }

    /// <summary>A container's rules come before the general ones, and among each the nearest type's.</summary>
    public LifecycleRule? RuleFor(IList<string> typePath, string container) => Settings.Rules
        .Where(rule => typePath.Contains(rule.Type) && Offered(rule.Lifecycle) is not null)
        .Where(rule => rule.Container.Length == 0 || NameKey.Same(rule.Container, container))
        .MaxBy(rule => (rule.Container.Length > 0, typePath.IndexOf(rule.Type)));

    /// <summary>The working copy for whoever holds the check-out, and the latest version for all others.</summary>
    public Template AsSeenBy(string name, string user)
    {
        var master = MasterOf(name);
        return Of(name, master.CheckedOutBy == user ? master.WorkingVersion : master.Version);
    }

    /// <summary>The template that a user may put objects into.</summary>
    public Template Assignable(string name, bool workingCopy, string user)
    {
        var master = MasterOf(name);
        if (workingCopy)
        {
            return master.CheckedOutBy == user ? Of(name, master.WorkingVersion) : throw NotCheckedOut(name);
        }

        if (!master.Enabled)
        {
            throw new RefusalException(ErrorReason.WrongState, $"The life cycle {name} is disabled.");
        }

        if (master.Location != TemplateMaster.SystemCabinet && master.Location != TemplateMaster.CabinetOf(user))
        {
            throw new RefusalException(ErrorReason.NotAuthorized, $"The life cycle {name} is in {master.Location}.");
        }

        return Of(name, master.Version);
    }

    /// <summary>Adds a definition as the next version, or as the next working copy, and returns its number.</summary>
    public int AddVersion(Template template, bool workingCopy)
    {
        var used = Templates.Values.Where(other => other.Name == template.Name)
            .Select(other => other.Version)
            .Append(0);
        var added = template with { Version = workingCopy ? used.Min() - 1 : used.Max() + 1 };
        Templates[added.Key] = added;
        return added.Version;
    }

    public static RefusalException NotCheckedOut(string name) =>
        new(ErrorReason.NotCheckedOut, $"You have not checked out the life cycle {name}.");
}
