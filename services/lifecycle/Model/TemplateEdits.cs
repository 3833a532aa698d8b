using Plm.Platform.Text;

namespace Plm.Lifecycle.Model;

/// <summary>What a user can do to one life cycle in a catalog. Refuses a name that the catalog lacks.</summary>
internal sealed class TemplateEdits(Catalog catalog, string name, string user)
{
    private readonly TemplateMaster _master = catalog.MasterOf(name);

    private bool IsCheckedOut => _master.CheckedOutBy.Length > 0;

    public TemplateMaster SetEnabled(bool enabled) => Put(_master with { Enabled = enabled });

    public TemplateMaster CheckOut()
    {
        if (IsCheckedOut)
        {
            throw new RefusalException(
                ErrorReason.CheckedOut, $"{_master.CheckedOutBy} has the life cycle {name} checked out.");
        }

        var workingVersion = catalog.AddVersion(catalog.Of(name, _master.Version), workingCopy: true);
        return Put(_master with { CheckedOutBy = user, WorkingVersion = workingVersion });
    }

    public void RequireCheckedOut(bool byThisUser)
    {
        if (!IsCheckedOut || (byThisUser && _master.CheckedOutBy != user))
        {
            throw Catalog.NotCheckedOut(name);
        }
    }

    public TemplateMaster CheckIn()
    {
        var version = catalog.AddVersion(catalog.Of(name, _master.WorkingVersion), workingCopy: false);
        return Put(_master with { CheckedOutBy = "", WorkingVersion = 0, Version = version });
    }

    public TemplateMaster UndoCheckOut() => Put(_master with { CheckedOutBy = "", WorkingVersion = 0 });

    public TemplateMaster MoveTo(string location)
    {
        var path = Names.Path("the location", location);
        var ownCabinet = TemplateMaster.CabinetOf(user);
        string[] cabinets = [TemplateMaster.SystemCabinet, ownCabinet];
        var cabinet = Array.Find(cabinets, one => one.Equals(path, StringComparison.OrdinalIgnoreCase))
            ?? throw Refuse.Invalid(
                $"A life cycle lives in {TemplateMaster.SystemCabinet}, or in your cabinet {ownCabinet}.");
        return Put(_master with { Location = cabinet });
    }

    /// <summary>Its definitions stay, since the past of objects names them.</summary>
    public void Delete(IEnumerable<string> keysInUse)
    {
        if (keysInUse.Any(key => catalog.Templates.GetValueOrDefault(key)?.Name == name))
        {
            throw CannotDelete("objects are in it");
        }

        if (catalog.Settings.Rules.Find(one => one.Lifecycle == name) is { } rule)
        {
            throw CannotDelete($"the rule for {rule.Scope} picks it");
        }

        if (IsCheckedOut)
        {
            throw CannotDelete($"{_master.CheckedOutBy} has it checked out");
        }

        catalog.Settings.Masters.Remove(name);
    }

    private RefusalException CannotDelete(string because) =>
        new(ErrorReason.InUse, $"Cannot delete {name}: {because}.");

    private TemplateMaster Put(TemplateMaster edited)
    {
        catalog.Settings.Masters[name] = edited;
        return edited;
    }
}
