using Plm.Platform.Events;
using Plm.Platform.Text;
using Plm.Versioning.Catalog;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Views;

/// <summary>Renames a view wherever versioning stores it. An iteration's digest does not cover its view.</summary>
internal static class ViewRenaming
{
    public static async Task<ViewName> RenameAsync(Session session, string viewName, string newName)
    {
        var tree = await ViewStore.LockAsync(session);
        var view = tree.Parse(viewName);
        var renamed = new ViewName(Names.Label("the view's name", newName));
        if (renamed == view)
        {
            return view;
        }

        if (view == ViewTree.Default)
        {
            throw Refuse.Cannot(ErrorReason.InUse, "rename", view.Text, "new parts start in it", "");
        }

        if (!NameKey.Same(view.Text, renamed.Text))
        {
            await RequireNeverTakenAsync(session, tree, view, renamed.Text);
        }

        await ViewStore.LockViewAsync(session, view);
        await LockMastersAsync(session, view);
        await ViewStore.RenameAsync(session, view, renamed);
        await session.LogAsync(
            "renamed",
            [new Subject { Type = "view", Number = renamed.Text, Details = { ["previous_name"] = view.Text } }]);
        return renamed;
    }

    private static async Task RequireNeverTakenAsync(Session session, ViewTree tree, ViewName view, string name)
    {
        if (tree.IsTaken(name))
        {
            throw Refuse.Exists("view", name);
        }

        if ((await ViewStore.LoadPastAsync(session, DateTimeOffset.UnixEpoch)).IsTaken(name))
        {
            throw Refuse.Cannot(
                ErrorReason.InUse,
                "rename",
                view.Text,
                $"questions about the past still find a deleted view called {name}",
                "Choose another name.");
        }
    }

    /// <summary>
    /// A write copies a version's view under the lock of its master. One that was waited for may have made a sandbox's
    /// copy, which is a further master.
    /// </summary>
    private static async Task LockMastersAsync(Session session, ViewName view)
    {
        var locked = new HashSet<MasterId>();
        while ((await CatalogUseStore.MastersInViewAsync(session, view)).Except(locked).ToList() is [_, ..] further)
        {
            await MasterStore.LockAsync(session, further);
            locked.UnionWith(further);
        }
    }
}
