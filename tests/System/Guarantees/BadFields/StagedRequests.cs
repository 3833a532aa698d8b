using Google.Protobuf;
using Plm.Access.V1;
using Plm.Change.V1;
using Plm.Client;
using Plm.Effectivity.V1;
using Plm.Hooks.V1;
using Plm.Lifecycle.V1;
using Plm.Standalone.Local;
using Plm.Versioning.V1;
using Plm.Workflow.V1;

namespace Plm.Tests.Guarantees.BadFields;

/// <summary>
/// Sound requests for the RPCs that the scene of <see cref="SoundRequests"/> does not suit. Each starts from an empty
/// scene, and makes only what it needs.
/// </summary>
internal sealed class StagedRequests(Scene scene)
{
    private const string Password = "long enough to be allowed";

    /// <summary>Null for an RPC that has no staged request.</summary>
    public async Task<IMessage> CreateAsync(string rpc) =>
        await ForAccessAsync(rpc) ?? await ForHooksAsync(rpc) ?? await ForVersioningAsync(rpc)
        ?? await ForLifecycleAsync(rpc) ?? await ForWorkflowAsync(rpc) ?? await ForChangeAsync(rpc);

    private async Task<IMessage> ForAccessAsync(string rpc)
    {
        switch (rpc)
        {
            case "CheckAccess":
                return new CheckAccessRequest
                {
                    Question = new() { User = "admin", Permission = "read", Objects = { await PartAsync() } },
                };
            case "DeleteOrganization":
                await scene.Admin.Directory.CreateOrganizationAsync(new() { Name = scene["~firm"] });
                return new DeleteOrganizationRequest { Name = scene["~firm"] };
            case "RevokeToken":
                return new RevokeTokenRequest { Id = (await scene.Admin.SignIn.CreateTokenAsync(new())).Token.Id };
            case "SetPassword":
                return new SetPasswordRequest { User = await UserAsync("ann"), Password = Password };
            case "SignIn":
                var user = await UserAsync("ann");
                await scene.Admin.SignIn.SetPasswordAsync(new() { User = user, Password = Password });
                return new SignInRequest { User = user, Password = Password };
            default:
                return null;
        }
    }

    private async Task<IMessage> ForHooksAsync(string rpc)
    {
        switch (rpc)
        {
            case "SetGuard":
                return HarmlessGuard();
            case "DeleteGuard":
                var guard = HarmlessGuard();
                await scene.Admin.Guards.SetGuardAsync(guard);
                return new DeleteGuardRequest { Service = guard.Service, Name = guard.Guard.Name };
            case "SetWebhook":
                return HarmlessWebhook();
            case "DeleteWebhook":
                var webhook = HarmlessWebhook();
                await scene.Admin.Webhooks.SetWebhookAsync(webhook);
                return new DeleteWebhookRequest { Service = webhook.Service, Name = webhook.Name };
            default:
                return null;
        }
    }

    private async Task<IMessage> ForVersioningAsync(string rpc)
    {
        switch (rpc)
        {
            case "CheckInSandbox":
                return new CheckInSandboxRequest { Sandbox = await SandboxAsync(), Objects = { scene.Ref("A") } };
            case "RemoveFromSandbox":
                return new RemoveFromSandboxRequest { Sandbox = await SandboxAsync(), Objects = { scene.Ref("A") } };
            case "DeleteBaseline":
                return new DeleteBaselineRequest { Name = await BaselineAsync() };
            case "DeleteType":
                await scene.ApplyAsync("types: [{ name: ~cast, parent: part }]");
                return new DeleteTypeRequest { Type = scene["~cast"] };
            case "DeleteView":
                await scene.Admin.Views.CreateViewAsync(new() { Name = scene["~plant"] });
                return new DeleteViewRequest { View = scene["~plant"] };
            case "RenameView":
                await scene.Admin.Views.CreateViewAsync(new() { Name = scene["~plnat"] });
                return new RenameViewRequest { View = scene["~plnat"], Name = scene["~site"] };
            case "DeleteFolder":
                return new DeleteFolderRequest { Path = await FolderAsync() };
            case "MoveFolder":
                return new MoveFolderRequest { Path = await FolderAsync(), NewPath = scene["/~moved"] };
            case "DiffIterations":
                await PartAsync();
                return new DiffIterationsRequest { AfterIterationId = (await scene.GetAsync("A")).IterationId };
            case "DiffVersions":
                return new DiffVersionsRequest { Pairs = { new VersionPair { AfterId = await VersionIdAsync() } } };
            case "Refresh":
                return new RefreshRequest { Keys = { new Key { VersionId = await VersionIdAsync() } } };
            case "DownloadFile":
                await scene.Admin.UploadAsync(await WorkingCopyAsync(), "a.txt", new MemoryStream([1]));
                return new DownloadFileRequest { Object = scene.Ref("A"), Name = "a.txt" };
            case "EditBaseline":
                return new EditBaselineRequest { Name = await BaselineAsync(), Put = { scene.Ref("A") } };
            case "EditObjects":
                return new EditObjectsRequest { Edits = { new ObjectEdit { Object = await WorkingCopyAsync() } } };
            case "Merge":
                await PartAsync();
                await scene.ReviseAsync("A", oneOff: true);
                var pair = new MergePair { Source = scene.Ref("A", "A-1"), Destination = scene.Ref("A", "A") };
                return new MergeRequest { Pairs = { pair }, DryRun = true };
            case "RollBack":
                return new RollBackRequest { Targets = { await IteratedAsync() } };
            case "RollUp":
                return new RollUpRequest { Targets = { await IteratedAsync() } };
            case "SumAttribute":
                await scene.ApplyAsync(
                    "types: [{ name: ~cast, parent: part, attributes: [{ name: weight, kind: number }] }]");
                await scene.CreateTypedAsync("A", "~cast", ("weight", "1"));
                return new SumAttributeRequest { Structure = new() { Top = scene.Ref("A") }, Attribute = "weight" };
            default:
                return null;
        }
    }

    private async Task<IMessage> ForLifecycleAsync(string rpc)
    {
        switch (rpc)
        {
            case "GetLifecycleTemplate":
                return new GetLifecycleTemplateRequest { Name = "basic" };
            case "ChangeLifecycleTemplate":
                return new ChangeLifecycleTemplateRequest
                {
                    Name = await LifecycleAsync(),
                    Change = TemplateChange.Move,
                    Location = "/@admin",
                };
            case "DeleteLifecycleTemplate":
                return new DeleteLifecycleTemplateRequest { Name = await LifecycleAsync() };
            case "Reassign":
                return new ReassignRequest { Objects = { await PartAsync() }, Template = await LifecycleAsync() };
            case "Augment":
                var role = new Role { Name = "reviewer", Members = { "user:admin" } };
                return new AugmentRequest { Objects = { await GatedAsync() }, Role = role };
            case "Reteam":
                return new ReteamRequest { Objects = { await GatedAsync() } };
            case "Submit":
                return new SubmitRequest { Objects = { await GatedAsync() } };
            case "Deny":
                return new DenyRequest { Objects = { await SubmittedAsync() } };
            case "Vote":
                return new VoteRequest { Objects = { await SubmittedAsync() }, Vote = "approve" };
            case "Demote":
                await GatedAsync();
                await scene.SetStateAsync("A", "released");
                return new DemoteRequest { Objects = { scene.Ref("A") } };
            case "GetPromotion":
                var requested = await scene.Admin.Promotions.RequestPromotionAsync(
                    new() { Objects = { await PartAsync() }, State = "released" });
                return new GetPromotionRequest { Request = new() { Number = requested.Promotion.Request.Number } };
            default:
                return null;
        }
    }

    private async Task<IMessage> ForWorkflowAsync(string rpc)
    {
        switch (rpc)
        {
            case "CreateDelegation":
                return await DelegationAsync();
            case "DeleteDelegation":
                var created = await scene.Admin.Tasks.CreateDelegationAsync(await DelegationAsync());
                return new DeleteDelegationRequest { Id = created.Delegation.Id };
            case "DeclineWorkItem":
                await scene.ChainAsync("flow", "roles: { doer: user:admin }", "kind: task, role: doer");
                var subject = await PartAsync();
                await scene.StartAsync("flow", "A");
                await scene.Admin.Tasks.AcceptWorkItemAsync(new() { Object = subject });
                return new DeclineWorkItemRequest { Object = subject };
            case "DeleteWorkflowTemplate":
                await scene.ChainAsync("flow", "roles: { doer: user:admin }", "kind: task, role: doer");
                return new DeleteWorkflowTemplateRequest { Name = scene["~flow"] };
            case "RaiseEvent":
                await scene.ApplyAsync("custom_events: [{ name: ~ack, raised_by: user:admin }]");
                return new RaiseEventRequest { Name = scene["~ack"], Object = await PartAsync() };
            case "RetractComment":
                var added = await scene.Admin.Discussions.AddCommentAsync(
                    new() { Object = await PartAsync(), Text = "Checked" });
                return new RetractCommentRequest { Id = added.Comment.Id };
            default:
                return null;
        }
    }

    private async Task<IMessage> ForChangeAsync(string rpc)
    {
        switch (rpc)
        {
            case "ClearEffectivity":
                var ranged = await PartAsync();
                await scene.RunAsync("effectivity set ~A --context ~A --serial 1-");
                return new ClearEffectivityRequest
                {
                    Objects = { ranged },
                    Kind = EffectivityKind.Serial,
                    Context = scene.Ref("A"),
                    DryRun = true,
                };
            case "CorrectRanges":
                var correcting = await NoticeAsync();
                await scene.SetStateAsync("A", "released");
                return new CorrectRangesRequest
                {
                    Change = correcting,
                    Objects = { scene.Ref("A") },
                    Effectivity = scene.Serial("A", "1-"),
                };
            case "EditChange":
                return new EditChangeRequest { Change = await NoticeAsync(), Title = "Another" };
            case "EndVariance":
                await scene.OpenAsync("DV", type: "deviation");
                await scene.ApproveAsync("DV");
                return new EndVarianceRequest { Change = scene.Ref("DV") };
            case "LoadLinks":
                await NoticeAsync();
                var links = ByteString.CopyFromUtf8(scene["change,kind,number\n~CN,affected,~A\n"]);
                return new LoadLinksRequest { Content = links, DryRun = true };
            case "RecalculateIndicators":
                return new RecalculateIndicatorsRequest { Changes = { await NoticeAsync() } };
            case "OverrideIndicator":
                return new OverrideIndicatorRequest
                {
                    Objects = { await PartAsync() },
                    Indicator = "pending",
                    Value = IndicatorValue.On,
                };
            case "SetObjectImpacts":
                // Only a preview or a release would call the delegate.
                await scene.ApplyAsync("""
                    types: [{ name: ~eco, parent: change-notice }]
                    impact_delegates: [{ name: ~erp, address: 'http://unused.invalid', supports: ~eco, impacted: part }]
                    """);
                await scene.OpenAsync("CN", "~eco");
                return new SetObjectImpactsRequest { Change = scene.Ref("CN"), Objects = { await PartAsync() } };
            case "ApplyObjectEffects":
                await scene.CreateAsync("A");
                await scene.OpenAsync("CN");
                await scene.RunAsync("change add ~CN ~A");
                await scene.ApproveAsync("CN");
                return new ApplyObjectEffectsRequest { Change = scene.Ref("CN") };
            case "MergeDrafts":
                return new MergeDraftsRequest { Change = await NoticeAsync(), DryRun = true };
            case "RemoveLinks":
                return new RemoveLinksRequest { Change = await NoticeAsync(), Objects = { scene.Ref("A") } };
            case "SetBaselineImpact":
                var baseline = await BaselineAsync();
                await scene.OpenAsync("CN");
                return new SetBaselineImpactRequest { Change = scene.Ref("CN"), Baseline = baseline };
            case "SubmitChange":
                await scene.OpenAsync("PR", type: "problem-report");
                return new SubmitChangeRequest { Change = scene.Ref("PR") };
            case "WithdrawChange":
                await scene.OpenAsync("PR", type: "problem-report");
                await scene.Admin.Changes.SubmitChangeAsync(new() { Change = scene.Ref("PR") });
                return new WithdrawChangeRequest { Change = scene.Ref("PR") };
            default:
                return null;
        }
    }

    /// <summary>Nothing listens at its address, and writes go on without it.</summary>
    private SetGuardRequest HarmlessGuard() => new()
    {
        Service = "versioning",
        Guard = new()
        {
            Name = scene["~guard"],
            Events = { "pre-change-domain" },
            Address = $"http://127.0.0.1:{Ports.Pick()}",
            Optional = true,
        },
    };

    /// <summary>Nothing listens at its address, and no event matches its pattern.</summary>
    private SetWebhookRequest HarmlessWebhook() => new()
    {
        Service = "effectivity",
        Name = scene["~hook"],
        Url = $"http://127.0.0.1:{Ports.Pick()}",
        Pattern = "nothing",
    };

    private async Task<string> UserAsync(string name) =>
        (await scene.Admin.Directory.CreateUserAsync(new() { User = new() { Name = scene.Prefix + name } })).User.Name;

    private async Task<CreateDelegationRequest> DelegationAsync() => new()
    {
        Delegation = new()
        {
            User = await UserAsync("ann"),
            Deputy = await UserAsync("bob"),
            FirstDay = "2099-01-01",
            LastDay = "2099-01-01",
        },
    };

    private async Task<ObjectRef> PartAsync()
    {
        await scene.CreateAsync("A");
        return scene.Ref("A");
    }

    private async Task<long> VersionIdAsync()
    {
        await PartAsync();
        return (await scene.GetAsync("A")).Id;
    }

    private async Task<ObjectRef> WorkingCopyAsync()
    {
        var part = await PartAsync();
        await scene.CheckOutAsync("A");
        return part;
    }

    /// <summary>A part with two iterations.</summary>
    private async Task<IterationChoice> IteratedAsync()
    {
        var part = await WorkingCopyAsync();
        await scene.CheckInAsync("A");
        return new() { Object = part };
    }

    /// <summary>A sandbox to which part A is checked out.</summary>
    private async Task<string> SandboxAsync()
    {
        var (part, name) = (await PartAsync(), scene["~box"]);
        await scene.Admin.Sandboxes.CreateSandboxAsync(new() { Name = name });
        await scene.Admin.Sandboxes.CheckOutToSandboxAsync(new() { Sandbox = name, Objects = { part } });
        return name;
    }

    private async Task<string> FolderAsync()
    {
        await scene.Admin.Folders.CreateFolderAsync(new() { Path = scene["/~folder"] });
        return scene["/~folder"];
    }

    /// <summary>A baseline of part A.</summary>
    private async Task<string> BaselineAsync()
    {
        await scene.Admin.Baselines.CreateBaselineAsync(
            new() { Name = scene["~baseline"], Structure = new() { Top = await PartAsync() } });
        return scene["~baseline"];
    }

    private async Task<string> LifecycleAsync()
    {
        await scene.ApplyAsync("""
            lifecycles:
              - name: ~cycle
                kind: advanced
                roles: { reviewer: [user:admin] }
                states:
                  - key: in-work
                    transitions: { promote: released, set-state: released }
                    gate: { permissions: { reviewer: [read] } }
                  - { key: released }
            """);
        return scene["~cycle"];
    }

    /// <summary>A part in a life cycle that has roles and gates.</summary>
    private async Task<ObjectRef> GatedAsync()
    {
        var part = await PartAsync();
        await scene.ReassignAsync(await LifecycleAsync(), "A");
        return part;
    }

    private async Task<ObjectRef> SubmittedAsync()
    {
        var part = await GatedAsync();
        await scene.SubmitAsync("A");
        return part;
    }

    /// <summary>A notice that affects part A.</summary>
    private async Task<ObjectRef> NoticeAsync()
    {
        await PartAsync();
        await scene.OpenAsync("CN", type: "", affected: "A");
        return scene.Ref("CN");
    }
}
