using System.Text.RegularExpressions;

namespace Plm.Access.Model;

/// <summary>Whom a rule, entry or membership is about, in its normal spelling.</summary>
internal readonly partial record struct Principal(string Text)
{
    public static readonly Principal Everyone = new("everyone");
    public static readonly Principal Owner = new("owner");

    private const string Except = "everyone-except:";

    public bool IsUser => Kind == "user";

    public bool IsNamed => Kind is "user" or "group" or "org";

    /// <summary>Whether it can fill a role, or hold an ad hoc entry.</summary>
    public bool IsNamedOrEveryone => IsNamed || this == Everyone;

    public string Kind => Text.Split(':')[0];

    public string Name => Text[(Text.LastIndexOf(':') + 1)..];

    /// <summary>For "everyone except X", X.</summary>
    public Principal? Excepted => Text.StartsWith(Except, StringComparison.Ordinal) ? new(Text[Except.Length..]) : null;

    public static Principal User(string name) => new($"user:{name}");

    public static Principal Group(string name) => new($"group:{name}");

    public static Principal Organization(string name) => new($"org:{name}");

    public static Principal EveryoneExcept(Principal excepted) => new(Except + excepted.Text);

    public static Principal Parse(string text)
    {
        var normal = string.Join(':', text.Split(':', StringSplitOptions.TrimEntries)).ToLowerInvariant();
        if (!Form().IsMatch(normal))
        {
            throw Refuse.Field(
                "the principal",
                "user:NAME, group:NAME, org:NAME, everyone, owner or everyone-except:group:NAME",
                text);
        }

        return new(normal);
    }

    /// <summary>The name of a user, group or organization in its normal spelling.</summary>
    public static string ParseName(string text)
    {
        var name = text.Trim().ToLowerInvariant();
        return NameForm().IsMatch(name)
            ? name
            : throw Refuse.Field("the name", "1 to 100 of the letters a to z, digits and ._@+-", text);
    }

    public override string ToString() => Text;

    [GeneratedRegex(@"^(everyone|owner|(everyone-except:)?(user|group|org):[a-z0-9][a-z0-9._@+-]{0,99})\z")]
    private static partial Regex Form();

    [GeneratedRegex(@"^[a-z0-9][a-z0-9._@+-]{0,99}\z")]
    private static partial Regex NameForm();
}
