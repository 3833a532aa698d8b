using System.Net;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Plm.Access.V1;
using Plm.Client;

namespace Plm.Cli.Access;

internal static class SignInCommands
{
    public static void AddTo(Command root)
    {
        Verb.Add(root, "login", "Sign in, and keep the session in the data folder.", Login);
        Verb.Add(root, "logout", "End the session that login keeps.", _ => LogoutAsync);
        Verb.Add(root, "password", "Set a password, read from the keyboard or standard input.", verb =>
        {
            var user = verb.Argument("USER", "Whose. By default your own.", optional: true);
            var current = verb.Flag("--current", "Read the current password first, as all but administrators must.");
            return async run =>
            {
                var request = new SetPasswordRequest
                {
                    User = run[user],
                    CurrentPassword = run[current] ? SecretPrompt.Read(run, "Current password") : "",
                    Password = SecretPrompt.Read(run, "New password"),
                };
                run.Confirm(await run.Server.SignIn.SetPasswordAsync(request), "The password is set.");
            };
        });
        AddTokenCommands(Verb.Group(root, "token", "API tokens and sessions."));
    }

    private static void AddTokenCommands(Command token)
    {
        Verb.Add(token, "create", "Print a new API token. It cannot be shown again.", CreateToken);
        Verb.Add(token, "list", "List live tokens and sessions.", verb =>
        {
            var user = verb.Argument("NAME", "Whose. By default your own.", optional: true);
            return async run =>
            {
                var tokens = await Pages.CollectAsync(
                    new ListTokensRequest { User = run[user] }, run.Server.SignIn.ListTokensAsync, page => page.Tokens);
                run.Table(
                    new ListTokensResponse { Tokens = { tokens } },
                    tokens,
                    "ID,KIND,LABEL,READ-ONLY,CREATED,EXPIRES",
                    one =>
                    [one.Id, one.Kind, one.Label, one.ReadOnly, one.CreateTime, one.ExpireTime]);
            };
        });
        Verb.Add(token, "revoke", "End a token or session at once.", verb =>
        {
            var id = verb.Argument("ID", "Its id, as listed.");
            return async run =>
                run.Confirm(await run.Server.SignIn.RevokeTokenAsync(new() { Id = run.Id(id) }), "Revoked.");
        });
        Verb.Add(token, "rotate-key", "Sign new sessions with a new key.", verb =>
        {
            var revoke = verb.Flag("--revoke-sessions", "End all sessions that earlier keys signed.");
            return async run =>
            {
                var answer = await run.Server.SignIn.RotateSigningKeyAsync(new() { RevokeSessions = run[revoke] });
                run.Confirm(answer, $"The signing key is now {answer.KeyId}.");
            };
        });
    }

    private static Func<Run, Task> CreateToken(Verb verb)
    {
        var user = verb.Argument("NAME", "The user. By default yourself.", optional: true);
        var label = verb.Text("--label", "What it is for.");
        var readOnly = verb.Flag("--read-only", "Allow no writes.");
        var days = verb.Number("--days", "How long it lasts. By default 90.");
        return async run =>
        {
            var answer = await run.Server.SignIn.CreateTokenAsync(new()
            {
                User = run[user],
                Label = run[label],
                ReadOnly = run[readOnly],
                ExpireTime = run[days] is { } count
                    ? DateTime.UtcNow.AddDays(Math.Clamp(count, -1, 100_000)).ToTimestamp()
                    : null,
            });
            run.Show(answer, () => run.Out.Line(answer.Secret));
        };
    }

    private static Func<Run, Task> Login(Verb verb)
    {
        var user = verb.Argument(
            "USER", "Your name. Without it, sign in with the OpenID Connect provider.", optional: true);
        var port = verb.Number(
            "--callback-port", "The loopback port to which the provider sends you back. By default 5089.");
        return async run =>
        {
            var connection = Connection.Find(run.Folder, run.Invocation);
            using var anonymous = new PlmClient(connection.Address, "");
            var session = run[user].Length > 0
                ? await anonymous.SignIn.SignInAsync(
                    new() { User = run[user], Password = SecretPrompt.Read(run, "Password") })
                : await OpenIdAsync(run, anonymous, run[port] ?? 5089);
            connection.Folder.Write(SavedSession.FileName, new SavedSession(connection.SessionKey, session.Secret));
            run.Confirm(
                session.Token, $"Signed in as {session.Token.User}, until {session.Token.ExpireTime.ToDateTime():s}Z.");
        };
    }

    private static async Task<SignInResponse> OpenIdAsync(Run run, PlmClient server, long port)
    {
        var redirect = $"http://127.0.0.1:{port}/callback";
        var begun = await server.SignIn.BeginOpenIdSignInAsync(new() { RedirectUri = redirect });
        using var listener = new HttpListener();
        try
        {
            listener.Prefixes.Add($"{redirect}/");
            listener.Start();
        }
        catch (Exception failure) when (failure is HttpListenerException or ArgumentException)
        {
            throw new IOException($"Cannot listen on port {port}. Choose another with --callback-port.");
        }

        run.Tell($"Open this in your browser: {begun.AuthorizationUrl}");
        var visit = await listener.GetContextAsync();
        var query = visit.Request.QueryString;
        visit.Response.ContentType = "text/plain";
        visit.Response.Close("You can go back to the terminal."u8.ToArray(), willBlock: true);
        if (query["code"] is not { } code)
        {
            throw new IOException($"The provider refused: {query["error"]}.");
        }

        var finished = await server.SignIn.FinishOpenIdSignInAsync(new()
        {
            Attempt = begun.Attempt,
            RedirectUri = redirect,
            State = query["state"] ?? "",
            Code = code,
        });
        return new SignInResponse { Secret = finished.Secret, Token = finished.Token };
    }

    private static async Task LogoutAsync(Run run)
    {
        var connection = Connection.Find(run.Folder, run.Invocation);
        if (connection.Folder.Read<SavedSession>(SavedSession.FileName) is not { } saved
            || saved.Address != connection.SessionKey)
        {
            throw new IOException("No session is kept for this server.");
        }

        using var server = new PlmClient(connection.Address, saved.Token);
        try
        {
            await server.SignIn.SignOutAsync(new());
        }
        catch (RpcException refusal) when (refusal.Reason() == ErrorReason.NotSignedIn)
        {
            run.Tell("The session had already ended.");
        }

        File.Delete(connection.Folder[SavedSession.FileName]);
        run.Confirm(new SignOutResponse(), "Signed out.");
    }
}
