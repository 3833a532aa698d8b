using Plm.Access.Decisions;
using Plm.Access.Model;

namespace Plm.Access.People;

/// <summary>Warns an administrator whose edit takes that right from themselves.</summary>
internal static class Resignation
{
    public static string[] Warnings(string user, Policy edited)
    {
        var after = new Evaluator(edited);
        bool Administers(string name) => after.IsEnabled(name) && after.IsAdministrator(name);

        if (Administers(user) || edited.People.FindUser(user) is null)
        {
            return [];
        }

        var others = edited.People.Users.Select(one => one.Name).Except([UserDirectory.Admin]).Any(Administers);
        return others
            ? ["This ends your own rights as an administrator. Only another administrator can give them back."]
            :
            [
                "This ends your own rights as an administrator, and you are the last one. Only the built-in user "
                + "admin can give them back, with its password or the server's administrator token.",
            ];
    }
}
