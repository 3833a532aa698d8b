using Plm.Change.V1;
using Plm.Cli.Changes;

namespace Plm.Cli.Lifecycles;

/// <summary>The option --dry-run of a move, and the preview or the warnings that its answer has.</summary>
internal sealed class MovePreview(Verb verb)
{
    private readonly Option<bool> _dryRun = verb.Flag("--dry-run", "Show what it would do, and move nothing.");

    public bool IsDryRun(Run run) => run[_dryRun];

    /// <summary>A dry run prints only its preview. Otherwise the warnings follow the answer.</summary>
    public void Print(Run run, PreviewReleaseResponse? preview, Action printAnswer)
    {
        // A server of release 0.1.0 gives none.
        preview ??= new();
        if (IsDryRun(run))
        {
            run.Show(preview, () => PreviewText.Print(run.Out, preview));
            return;
        }

        printAnswer();
        run.Out.Flush();
        PreviewText.Cautions(preview).ForEach(run.Tell);
    }
}
