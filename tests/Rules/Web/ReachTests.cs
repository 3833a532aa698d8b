using Mono.Cecil;
using Plm.Gateway.Web.Controls;

namespace Plm.Tests.Web;

public sealed class ReachTests
{
    /// <summary>The public RPCs that no page calls, and why.</summary>
    private static readonly Dictionary<string, string> Exceptions = new()
    {
        ["HasAccess"] = "A program's yes or no. The Access tab uses ExplainAccess, which also says why",
        ["CheckAccess"] = "The same, as a refusal",
        ["FilterObjects"] = "The same, for a list. Every list that a page gets is filtered already",
        ["ReportAccess"] = "Lets a program that guards data of its own record a decision",
        ["ListDecidingFacts"] = "Tells a program which fields to keep for such decisions",
        ["CheckGranted"] = "A program's check of its reservation. Pages list the reservations",
        ["IsAncestor"] = "The list of domains shows it",
        ["RelateViews"] = "The list of views shows it",
        ["GetRule"] = "The list of rules has each rule whole",
        ["ListEvents"] = "Reads one log by position. The audit trail uses SearchEvents",
        ["Calculate"] = "Arithmetic on ranges, for scripts. Forms show a range's effect by a dry run",
        ["ImportBom"] = "The import page uses the streaming form, which reports progress",
        ["Locate"] = "Gives a program the folders and domains of many objects. Each page shows its own",
        ["ReplaceDomains"] = "Copies domains from a list to a list. Change the domain names the domain itself",
    };

    /// <summary>A browser fetches these from a link's address.</summary>
    private static readonly string[] Downloads = ["DownloadFile", "ExportBom"];

    [Fact]
    public void Every_public_RPC_is_called_by_code_that_a_page_leads_to()
    {
        var called = CalledFromPages();
        var unreached = ApiCatalog.Rpcs.Values
            .Where(rpc => rpc.Audience != Audience.Internal && IsServed(rpc))
            .Where(rpc => !called.Contains($"{rpc.Method.Service.Name}Client.{rpc.Method.Name}"))
            .Where(rpc => !Downloads.Contains(rpc.Method.Name)
                || !called.Contains($"{rpc.Method.InputType.Name}..ctor"))
            .Select(rpc => rpc.Method.Name)
            .ToList();

        Assert.Empty(unreached.Except(Exceptions.Keys));
        Assert.Empty(Exceptions.Keys.Except(unreached));
    }

    /// <summary>Others implement the services that we call out to.</summary>
    private static bool IsServed(Rpc rpc) => rpc.Method.Service.File.Name != "plm/hooks/v1/hooks.proto";

    /// <summary>
    /// Follows the compiled code from the routed pages, their frame and the sign-in routes. A type of the web app
    /// counts whole once it is used. In the client library only the methods that are called count.
    /// </summary>
    private static HashSet<string> CalledFromPages()
    {
        using var resolver = new DefaultAssemblyResolver();
        resolver.AddSearchDirectory(AppContext.BaseDirectory);
        using var gateway = ModuleDefinition.ReadModule(
            typeof(Screen).Assembly.Location, new() { AssemblyResolver = resolver });
        var pages = gateway.Types.Where(type => type.Name is "Frame" or "SignInRoutes"
            || type.CustomAttributes.Any(one => one.AttributeType.Name == "RouteAttribute"));
        var seen = pages.SelectMany(MethodsOf).ToHashSet();
        var waiting = new Stack<MethodDefinition>(seen);
        var called = new HashSet<string>();
        while (waiting.TryPop(out var method))
        {
            var operands = method.HasBody ? method.Body.Instructions.Select(one => one.Operand).ToList() : [];
            called.UnionWith(operands.OfType<MethodReference>()
                .Select(callee => $"{callee.DeclaringType.Name}.{callee.Name.Replace("Async", "")}"));
            operands.SelectMany(Onward).Where(seen.Add).ToList().ForEach(waiting.Push);
        }

        return called;
    }

    private static IEnumerable<MethodDefinition> Onward(object operand) => operand switch
    {
        GenericInstanceMethod generic =>
            [.. generic.GenericArguments.SelectMany(Onward), .. Onward(generic.ElementMethod)],
        MethodReference method when IsIn(method.DeclaringType, "Plm.Client") => [method.Resolve()],
        MethodReference method => Onward(method.DeclaringType),

        // An async method or an iterator goes on in a type of its own, whose fields it sets.
        FieldReference field when field.DeclaringType.Name.Contains(">d__") => MethodsOf(field.DeclaringType.Resolve()),
        TypeReference type when IsIn(type, "Plm.Gateway") && type.Resolve() is { } own => MethodsOf(own),
        _ => [],
    };

    private static bool IsIn(TypeReference type, string assembly) =>
        !type.IsGenericParameter && !type.IsArray && type.Scope.Name.Replace(".dll", "") == assembly;

    private static IEnumerable<MethodDefinition> MethodsOf(TypeDefinition type) =>
        type.Methods.Concat(type.NestedTypes.SelectMany(MethodsOf));
}
