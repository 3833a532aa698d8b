using System.Collections.Concurrent;
using System.Text;
using System.Text.RegularExpressions;
using Deque.AxeCore.Commons;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace Plm.Tests.Web;

/// <summary>One user's tab. Things are found as a person would find them: by their labels and their text.</summary>
public sealed class Visitor : IAsyncDisposable
{
    public const string Password = "a long enough password";
    public const float Wait = 60_000;

    private static readonly List<string> ColourRules = ["color-contrast", "link-in-text-block"];
    private static int _ended;

    private readonly Scene _scene;
    private readonly ConcurrentQueue<string> _faults = new();

    public Visitor(Scene scene, IPage page)
    {
        (_scene, Page) = (scene, page);
        page.SetDefaultTimeout(Wait);
        page.PageError += (_, error) => _faults.Enqueue(error);
        page.Console += (_, message) => Note(message.Type == "error", message.Text);
        page.Request += (_, request) => Note(
            request.Url.StartsWith("http", StringComparison.Ordinal) && !new Uri(request.Url).IsLoopback,
            $"It asked for {request.Url}");
    }

    public static ViewportSize Laptop => new() { Width = 1366, Height = 800 };

    public static ViewportSize Phone => new() { Width = 390, Height = 800 };

    public IPage Page { get; }

    public ILocator Dialog => Page.Locator("[role=dialog]").Last;

    private ILocator Front => Page.Locator("[role=dialog], body:not(:has([role=dialog]))").Last;

    public Task GoAsync(string address) => Page.GotoAsync(_scene[address]);

    public async Task SubmitSignInAsync(string user, string password)
    {
        await FillAsync(("User", user), ("Password", password));
        await PressAsync("Sign in");
    }

    /// <summary>"More > Rename" presses an item of a menu.</summary>
    public async Task PressAsync(string button)
    {
        var steps = _scene[button].Split(" > ");
        await Front.GetByRole(AriaRole.Button, new() { Name = steps[0], Exact = true }).ClickAsync();
        if (steps is [_, var item])
        {
            await Page.GetByRole(AriaRole.Menuitem, new() { Name = item, Exact = true }).ClickAsync();
        }
    }

    public Task FollowAsync(string link) =>
        Page.GetByRole(AriaRole.Link, new() { Name = _scene[link], Exact = true }).First.ClickAsync();

    /// <summary>Types into a box, picks from a list, adds to a list of chips, or with yes or no sets a tick.</summary>
    public async Task FillAsync(params (string Label, string Value)[] fields)
    {
        foreach (var (label, value) in fields)
        {
            var named = new Regex($@"^\s*{Regex.Escape(_scene[label])}\*?\s*$");
            var field = Front.GetByLabel(named).And(Page.Locator("input, textarea, [role=combobox]")).Last;
            await FillAsync(field, _scene[value]);
        }
    }

    /// <summary>Presses a button, fills in its dialog, and confirms it.</summary>
    public async Task ActAsync(string button, params (string Label, string Value)[] fields)
    {
        await BeginAsync(button, fields);
        await ConfirmAsync();
    }

    public async Task BeginAsync(string button, params (string Label, string Value)[] fields)
    {
        await PressAsync(button);
        await AwaitDialogAsync();
        await FillAsync(fields);
    }

    public Task AwaitDialogAsync() => Page.Locator("[role=dialog]:focus-within form").WaitForAsync();

    public async Task ConfirmAsync()
    {
        if (await SubmitAsync() is { } refusal)
        {
            Assert.Fail($"The form was refused: {refusal}");
        }
    }

    /// <summary>
    /// Sends the open form, again if it asks to be read first. Returns its refusal, if it stays open.
    /// </summary>
    public async Task<string> SubmitAsync()
    {
        await using var form = await Dialog.Locator("form").ElementHandleAsync();
        while (true)
        {
            var attempts = await form.GetAttributeAsync("data-attempts");
            await (await form.QuerySelectorAsync("[type=submit]")).ClickAsync();
            await Page.WaitForFunctionAsync(
                "([form, attempts]) => !form.isConnected || form.dataset.attempts != attempts",
                new object[] { form, attempts });
            var (isOpen, isUnread) =
                (await form.IsVisibleAsync(), await form.QuerySelectorAsync(".read-first") is not null);
            if (!isOpen || !isUnread)
            {
                return isOpen ? await (await form.QuerySelectorAsync(":scope > .refusal")).InnerTextAsync() : null;
            }
        }
    }

    public async Task CloseAsync()
    {
        await PressAsync("Close");
        await Page.Locator("[role=dialog]").WaitForAsync(new() { State = WaitForSelectorState.Detached });
    }

    public Task DropAsync(string name, string text) => DropAsync(name, Encoding.UTF8.GetBytes(_scene[text]));

    public Task DropAsync(string name, byte[] bytes) => Front.Locator("[type=file][data-ready]").SetInputFilesAsync(
        new FilePayload { Name = _scene[name], MimeType = "application/octet-stream", Buffer = bytes });

    /// <summary>Follows a link, or with "Export > CSV" presses an item of a menu.</summary>
    public async Task<(string Name, string Text)> DownloadAsync(string link)
    {
        var download = await Page.RunAndWaitForDownloadAsync(
            () => link.Contains(" > ", StringComparison.Ordinal) ? PressAsync(link) : FollowAsync(link));
        return (download.SuggestedFilename, await File.ReadAllTextAsync(await download.PathAsync()));
    }

    /// <summary>Waits until the page reads so, whatever the spaces and cells between the words.</summary>
    public Task SeeAsync(string text) => Assertions.Expect(Page.Locator("body"))
        .ToContainTextAsync(PatternOf(text), new() { Timeout = Wait, UseInnerText = true });

    /// <summary>Waits until the page has loaded all its parts, and no longer reads so.</summary>
    public async Task MissAsync(string text)
    {
        await SettleAsync();
        await Assertions.Expect(Page.Locator("body")).Not
            .ToContainTextAsync(PatternOf(text), new() { Timeout = Wait, UseInnerText = true });
    }

    /// <summary>
    /// Holds the page to axe and to a phone's width. With PLM_SCREENSHOTS set to a folder, it also saves pictures.
    /// </summary>
    public async Task InspectAsync(string name)
    {
        await RunAxeAsync(name, new());
        var own = new ViewportSize { Width = Page.ViewportSize.Width, Height = Page.ViewportSize.Height };
        foreach (var (size, suffix) in new[] { (Phone, "-phone"), (own, "") })
        {
            await Page.SetViewportSizeAsync(size.Width, size.Height);
            Note(
                await Page.EvaluateAsync<bool>("document.documentElement.scrollWidth > innerWidth"),
                $"{name}{suffix} is too wide.");
            await SavePictureAsync(name + suffix);
        }
    }

    /// <summary>For a page that has been inspected in another theme.</summary>
    public async Task InspectColoursAsync(string name)
    {
        await RunAxeAsync(name, new() { RunOnly = new() { Type = "rule", Values = ColourRules } });
        await SavePictureAsync(name);
    }

    public async ValueTask DisposeAsync()
    {
        await SavePictureAsync(
            $"last-{TestContext.Current.TestMethod?.MethodName}-{Interlocked.Increment(ref _ended)}");
        Note(await Page.GetByText("Something went wrong on this page").CountAsync() > 0, "The page threw.");
        await Page.Context.DisposeAsync();
        Assert.True(_faults.IsEmpty, string.Join('\n', _faults));
    }

    private async Task FillAsync(ILocator field, string value)
    {
        var kind = await field.EvaluateAsync<string>("""
            field => field.type == 'checkbox' ? 'tick' : field.closest('.look-ups') ? 'chips'
              : field.closest('.look-up') ? 'look-up' : field.closest('.mud-select') ? 'list' : 'text'
            """);
        switch (kind)
        {
            case "tick":
                await field.SetCheckedAsync(value == "yes");
                break;
            case "list":
                await field.Locator("xpath=ancestor::*[contains(@class, 'mud-input-control ')][1]").ClickAsync();
                await Page.GetByRole(AriaRole.Option, new() { Name = value, Exact = true }).ClickAsync();
                await Page.GetByRole(AriaRole.Listbox).WaitForAsync(new() { State = WaitForSelectorState.Hidden });
                break;
            case "text":
                await field.FillAsync(value);
                await field.BlurAsync();
                break;
            default:
                await field.FillAsync(value);
                await field.PressAsync("Tab");
                break;
        }

        if (kind == "chips")
        {
            await Front.Locator(".look-ups .token", new() { HasText = value.Split(':')[^1] }).First.WaitForAsync();
        }
    }

    private async Task RunAxeAsync(string name, AxeRunOptions options)
    {
        await SettleAsync();
        await Page.Mouse.MoveAsync(0, 0);
        await Page.EvaluateAsync("Promise.allSettled(document.getAnimations().map(one => one.finished))");

        // Describing all that passed takes longer than the checks.
        options.ResultTypes = [ResultType.Violations];
        var serious = (await Page.RunAxe(options)).Violations.Where(one => one.Impact is "serious" or "critical");
        serious.ToList().ForEach(one => _faults.Enqueue($"{name}: {one.Help}: {one.Nodes[0].Html}"));
    }

    private async Task SavePictureAsync(string name)
    {
        if (Environment.GetEnvironmentVariable("PLM_SCREENSHOTS") is { } folder)
        {
            await Page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{name}.png") });
        }
    }

    private async Task SettleAsync()
    {
        await Page.Locator("h1").WaitForAsync();
        await Assertions.Expect(Page.Locator(".loading")).ToHaveCountAsync(0, new() { Timeout = Wait });
    }

    private Regex PatternOf(string text) => new(string.Join(@"\s+", _scene[text].Split(' ').Select(Regex.Escape)));

    private void Note(bool isFault, string fault)
    {
        if (isFault)
        {
            _faults.Enqueue(fault);
        }
    }
}
