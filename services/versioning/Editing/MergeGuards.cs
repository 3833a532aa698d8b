using Plm.Hooks.V1;
using Plm.Platform.Hooks;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Editing;

/// <summary>The two moments at which the guards hear of a merge, by whichever route it is made.</summary>
internal sealed class MergeGuards(Guards guards, MergeAmendments amendments)
{
    /// <summary>Shows the guards what some uncommitted iterations hold, and stores their amendments.</summary>
    /// <param name="session">The session, which holds the <see cref="StructureLock"/>.</param>
    /// <param name="merged">The versions, at the merged iterations.</param>
    /// <param name="subjects">The same as the guards are told of them, in the same order.</param>
    public async Task BeforeAsync(Session session, List<Version> merged, List<GuardedObject> subjects)
    {
        if (merged.Count == 0 || !await Guards.AreAnyOnAsync(session, VersionEvents.PreMerge))
        {
            return;
        }

        var contents = await ContentStore.LoadAsync(session, merged.Column(version => version.IterationId));

        // A guard is the administrators' code, so nothing is hidden from it that is hidden from the user who merges.
        var named = await VersionStore.LoadAsync(session, contents.Values.SelectMany(one => one.MasterIds).Distinct());
        var numbers = ReadableNumbers.Of(named);
        var revisions = named.ToDictionary(version => version.Id, version => version.Revision.Text);
        var described = merged.Zip(
            subjects, (version, subject) => Describe(subject, contents[version.IterationId], numbers, revisions));

        var answer = await guards.AskAsync(session, VersionEvents.PreMerge, described.ToList());
        await amendments.ApplyAsync(session, merged, contents, answer.Amendments);
    }

    public Task AfterAsync(Session session, List<GuardedObject> subjects) =>
        guards.AskAsync(session, VersionEvents.PostMerge, subjects);

    private static GuardedObject Describe(
        GuardedObject subject, Content content, ReadableNumbers numbers, Dictionary<VersionId, string> revisions)
    {
        LinkEdit MessageOf(DocumentLink link) => new()
        {
            Kind = (V1.LinkKind)link.Kind,
            Document = new()
            {
                Number = numbers.Find(link.DocumentId) ?? "",
                Revision = link.VersionId is { } id ? revisions.GetValueOrDefault(id, "") : "",
            },
        };

        var described = new GuardedObject(subject)
        {
            Merged = new()
            {
                Lines = { content.Lines.Select(line => line.ToMessage(numbers)) },
                Files = { content.Files.Select(file => file.ToMessage()) },
                Links = { content.Links.Select(MessageOf) },
            },
        };
        if (described.CalculateSize() > Guards.BytesPerCall)
        {
            described.Merged = new() { TooLarge = true };
        }

        return described;
    }
}
