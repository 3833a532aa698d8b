using Plm.Lifecycle.V1;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Lifecycle;

public sealed class ReviewTests
{
    [Theory, BothWays]
    public async Task The_shipped_gate_promotes_on_approval_and_no_author_approves_their_own_work(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        var (author, reviewer) = (await scene.UserAsync("author", "engineers"), await scene.UserAsync("reviewer"));
        await scene.ApplyAsync("""
            types: [{ name: ~thing, parent: part }]
            teams: [{ name: ~t, roles: { reviewer: [user:~author, user:~reviewer] } }]
            lifecycle_rules: [{ type: ~thing, lifecycle: reviewed, team: ~t }]
            """);
        await scene.RunAsync("create ~A --type ~thing", author.Token);

        await scene.SubmitAsync("A", author.Client);
        Assert.Equal("denied", (await scene.AnswerAsync(reviewer, "A", "reject")).Result);
        await scene.SubmitAsync("A", author.Client);
        await RefusedAsync(ErrorReason.NotAuthorized, scene.AnswerAsync(author, "A", "approve"));
        await scene.AnswerAsync(reviewer, "A", "approve");
        await scene.RunAsync("task reassign --object ~A --to admin", author.Token);
        await scene.RunAsync("task complete --object ~A --vote approve");

        Assert.Equal(
            ("released", "created submit deny submit promote"),
            (await scene.StatesAsync("A"), await scene.CausesAsync("A")));
        Assert.Equal(
            ["reject", "approve", "approve"],
            (await scene.EventsAsync("lifecycle")).Where(one => one.Name == "voted")
                .Select(one => one.Details["vote"]));
        Assert.Contains("voted reject", await scene.RunAsync("inbox list", author.Token));
    }

    [Fact]
    public async Task A_signature_can_need_a_password_pins_its_iteration_and_shows_tampering()
    {
        var scene = await Scene.OnAsync();
        var signer = await scene.UserAsync("signer");
        await scene.Admin.SignIn.SetPasswordAsync(new() { User = signer.Name, Password = "a long enough password" });
        await scene.ChainAsync("w", "roles: { qa: user:~signer }", "kind: task, role: qa, sign: Fit for use");
        await scene.ApplyAsync(
            "lifecycles: "
                + "[{ name: ~l, kind: advanced, states: [{ key: in-work, signing: { reauthenticate: true } }] }]");
        await scene.ImportAsync("A B 2");
        await scene.EditAsync("A", LineOperation.Set, "B", "3");
        await scene.ReassignAsync("~l", "A");
        await scene.StartAsync("w", "A");
        async Task<Verification> VerifyAsync() =>
            Assert.Single(
                (await scene.Admin.Signatures.VerifySignaturesAsync(new() { Object = scene.Ref("A") })).Verifications);

        await RefusedAsync(ErrorReason.NotSignedIn, scene.AnswerAsync(signer, "A"));
        await RefusedAsync(ErrorReason.NotSignedIn, scene.AnswerAsync(signer, "A", password: signer.Token));
        await scene.RunAsync("task complete --object ~A --password", signer.Token, "a long enough password\n");

        var (signature, signed) = ((await VerifyAsync()).Signature, await scene.GetAsync("A"));
        Assert.Equal(
            (signer.Name, "qa", "Fit for use", true, scene["~A A.2"]),
            (signature.Signer, signature.Role, signature.Meaning, signature.Reauthenticated, signature.Iteration));
        await RefusedAsync(ErrorReason.Vetoed, scene.RollBackAsync("A"));
        await scene.EditAsync("A", LineOperation.Set, "B", "4");
        await RefusedAsync(ErrorReason.Vetoed, scene.RollUpAsync("A"));
        Assert.True((await VerifyAsync()).Valid);

        await scene.Server.QueryAsync(
            $"UPDATE versioning.lines SET quantity = 30 WHERE iteration_id = {signed.IterationId}");
        Assert.Contains("no longer have the content", Assert.Single((await VerifyAsync()).Faults));
        await scene.Server.QueryAsync(
            $"UPDATE versioning.lines SET quantity = 3 WHERE iteration_id = {signed.IterationId}");
        await scene.Server.QueryAsync(
            $"UPDATE lifecycle.signatures SET body = replace(body, 'Fit', 'Unfit') WHERE id = {signature.Id}");
        Assert.Contains("record has been altered", Assert.Single((await VerifyAsync()).Faults));
        Assert.Equal(1, (await scene.TryAsync("signatures ~A")).ExitCode);
    }

    [Theory, BothWays]
    public async Task A_promotion_request_locks_a_structure_and_promotes_all_or_restores_all(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        var engineer = await scene.UserAsync("engineer", "engineers");
        var first = await scene.UserAsync("first");
        var second = await scene.UserAsync("second");
        await scene.ImportAsync("A B 1", "A C 1", "A D 1");
        await scene.ApplyAsync("""
            rules: [{ domain: /, state: ~proto, principal: user:~engineer, grant: modify }]
            lifecycles:
              - name: ~l
                states:
                  - { key: ~proto, transitions: { lock: under-review, promote: released } }
                  - { key: under-review, locked: true }
                  - { key: released, frozen: true, released: true }
            """);
        await scene.ReassignAsync("~l", "B");
        await scene.SetStateAsync("D", "released");
        async Task<ObjectRef> RequestAsync(params Person[] approvers)
        {
            var answer = await engineer.Client.Promotions.RequestPromotionAsync(new()
            {
                Objects = { scene.Ref("A") },
                Recursive = true,
                State = "released",
                Approvers = { approvers.Select(one => one.Name) },
            });
            return ObjectRef.ToVersion(answer.Promotion.Request.Id);
        }
        Task VoteAsync(Person by, ObjectRef request, string vote) =>
            by.Client.Tasks.CompleteWorkItemAsync(new() { Object = request, Vote = vote }).ResponseAsync;
        Task<string> StatesAsync() => scene.StatesAsync("A", "B", "C", "D");

        await RefusedAsync(ErrorReason.NotAuthorized, RequestAsync(engineer));
        var request = await RequestAsync(first, second);
        Assert.Equal("under-review under-review under-review released", await StatesAsync());
        Assert.Equal(
            3, (await first.Client.Promotions.GetPromotionAsync(new() { Request = request })).Promotion.Members.Count);
        await VoteAsync(first, request, "approve");
        await VoteAsync(second, request, "reject");
        Assert.Equal("in-work proto in-work released", await StatesAsync());

        request = await RequestAsync(first);
        await scene.SetStateAsync("C", "in-work");
        await VoteAsync(first, request, "approve");
        await VoteAsync(second, request, "approve");
        Assert.Equal("in-work proto in-work released", await StatesAsync());

        request = await RequestAsync(first);
        await VoteAsync(first, request, "approve");
        await VoteAsync(second, request, "approve");
        Assert.Equal("released released released released", await StatesAsync());
    }

    [Fact]
    public async Task A_team_can_be_given_at_creation_by_whoever_could_change_it_later()
    {
        var scene = await Scene.OnAsync();
        var engineer = await scene.UserAsync("engineer", "engineers");
        await scene.ApplyAsync("""
            types: [{ name: ~thing, parent: part }]
            teams: [{ name: ~t, roles: { reviewer: [user:~engineer] } }]
            lifecycle_rules: [{ type: ~thing, lifecycle: reviewed }]
            """);

        Assert.Contains(
            "administer", (await scene.TryAsync("create ~A --type ~thing --team ~t", engineer.Token)).Errors);
        Assert.Contains("team", (await scene.TryAsync("create ~A --type ~thing --team ~ghost")).Errors);
        await scene.RunAsync("create ~A --type ~thing --team ~t");

        var reviewers = (await scene.GetAsync("A")).Lifecycle.Roles.Single(role => role.Name == "reviewer");
        Assert.Equal([$"user:{engineer.Name}"], reviewers.Members);
    }

    [Fact]
    public async Task Whoever_did_the_work_in_a_sandbox_is_an_author()
    {
        var scene = await Scene.OnAsync();
        var author = await scene.UserAsync("author", "engineers");
        await scene.ImportAsync("A B 1");
        await scene.ReassignAsync("reviewed", "A");
        await scene.RunAsync("state augment ~A --role reviewer=~author");
        await scene.RunAsync("sandbox create ~s --member ~author");
        await scene.RunAsync("sandbox checkout ~s ~A");
        await scene.RunAsync("line set ~A ~B --quantity 2 --sandbox ~s", author.Token);
        await scene.RunAsync("sandbox checkin ~s");
        await scene.SubmitAsync("A");

        var refusal = await RefusedAsync(ErrorReason.NotAuthorized, scene.AnswerAsync(author, "A", "approve"));

        Assert.Contains("authors", refusal.Status.Detail);
    }

    [Fact]
    public async Task Adding_to_one_role_leaves_the_approvers_that_a_process_was_given()
    {
        var scene = await Scene.OnAsync();
        var (ann, bob) = (await scene.UserAsync("ann"), await scene.UserAsync("bob"));
        await scene.CreateAsync("A");
        await scene.ReassignAsync("reviewed", "A");
        await scene.SubmitAsync("A");
        var id = (await scene.ProcessesAsync("A"))[0].Id;
        await scene.RunAsync($"process set {id} --role reviewer=~ann,~bob");

        await scene.RunAsync("state augment ~A --role observer=admin");

        Assert.Equal([ann.Name, bob.Name], (await scene.ProcessesAsync("A"))[0].WaitingFor);
    }

    [Fact]
    public async Task Asking_a_signer_again_who_has_been_disabled_is_an_incident()
    {
        var scene = await Scene.OnAsync();
        var (ann, bob) = (await scene.UserAsync("ann"), await scene.UserAsync("bob"));
        await scene.CreateAsync("A");
        await scene.ChainAsync("w", "roles: { r: [user:~ann, user:~bob] }", "kind: task, role: r, sign: Review");
        await scene.StartAsync("w", "A");
        await scene.AnswerAsync(ann, "A");
        await scene.RunAsync("user disable ~ann");
        await scene.SupersedeAsync(scene.Ref("A"));

        Assert.Contains("can no longer sign in", (await scene.AnswerAsync(bob, "A")).Incident);
    }
}
