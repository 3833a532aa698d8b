using Google.Protobuf;
using Plm.Lifecycle.V1;

namespace Plm.Cli.Lifecycles;

internal static class LifecycleCommands
{
    private static readonly (string Name, TemplateChange Change, string Description)[] Changes =
    [
        ("enable", TemplateChange.Enable, "Let objects be put into one."),
        ("disable", TemplateChange.Disable, "Let no more objects into one."),
        ("checkout", TemplateChange.CheckOut, "Take a working copy, which `plm apply` then edits."),
        ("checkin", TemplateChange.CheckIn, "Make your working copy the next version."),
        ("undo-checkout", TemplateChange.UndoCheckOut, "Discard the working copy."),
        ("move", TemplateChange.Move, "Move one to /System, or to your personal cabinet."),
    ];

    public static void AddTo(Command root)
    {
        var lifecycle = Verb.Group(root, "lifecycle", "Life-cycle templates. `plm apply` writes them.");
        Verb.Add(lifecycle, "list", "List them.", _ => async run =>
        {
            var answer = await run.Server.LifecycleTemplates.ListLifecycleTemplatesAsync(new());
            Print(run, answer, answer.Templates);
        });
        Verb.Add(lifecycle, "show", "Print one.", verb =>
        {
            verb.Formats("yaml", "json");
            var name = Name(verb);
            var version = verb.Count("--version", "An earlier version.");
            var copy = verb.Flag("--working-copy", "Its working copy.");
            return async run =>
            {
                var template = (await run.Server.LifecycleTemplates.GetLifecycleTemplateAsync(
                    new() { Name = run[name], Version = version(run), WorkingCopy = run[copy] })).Template;
                run.Show(template, () => run.Out.Raw(template.Yaml));
            };
        });
        Array.ForEach(Changes, one => Verb.Add(lifecycle, one.Name, one.Description, verb => Change(verb, one.Change)));
        Verb.Add(lifecycle, "delete", "Delete one that nothing uses.", verb =>
        {
            var name = Name(verb);
            return async run =>
                run.Confirm(
                    await run.Server.LifecycleTemplates.DeleteLifecycleTemplateAsync(new() { Name = run[name] }),
                    "Deleted.");
        });
    }

    private static Argument<string> Name(Verb verb) => verb.Argument("NAME", "The template's name.");

    private static Func<Run, Task> Change(Verb verb, TemplateChange change)
    {
        var name = Name(verb);
        var location = change == TemplateChange.Move ? verb.Argument("CABINET", "/System or /@USER.") : null;
        return async run =>
        {
            var answer = await run.Server.LifecycleTemplates.ChangeLifecycleTemplateAsync(
                new() { Name = run[name], Change = change, Location = location is null ? "" : run[location] });
            Print(run, answer, [answer.Template]);
        };
    }

    private static void Print(Run run, IMessage answer, IEnumerable<LifecycleTemplate> templates) =>
        run.Table(answer, templates, "NAME,VERSION,ADVANCED,ENABLED,CABINET,CHECKED OUT BY,STATES", one =>
            [
                one.Name, one.Version, one.Advanced, one.Enabled, one.Location, one.CheckedOutBy,
                one.States.Select(state => state.Key),
            ]);
}
