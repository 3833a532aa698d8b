using Google.Protobuf;
using Plm.Versioning.Search;
using Plm.Versioning.Stamps;

namespace Plm.Versioning.Objects;

/// <summary>Stores the rows of new objects and versions.</summary>
internal static class DraftStore
{
    public static async Task InsertMastersAsync(Session session, List<ObjectVersion> drafts)
    {
        await Identities.RequireFreeAsync(session, drafts);
        await session.ExecuteAsync($"""
            INSERT INTO masters (id, number, number_key, name, search_key, type, domain_id, sandbox, original_master_id,
                folder_id, inherits_domain)
            SELECT new.id, number, key, name, search, type, new.domain_id, sandbox, original, folders.id, original = 0
            FROM unnest({drafts.Column(d => d.MasterId)}, {drafts.Column(d => d.Number)},
                {drafts.Column(d => VersionIndex.KeyOf(d.Number, d.Sandbox))}, {drafts.Column(d => d.Name)},
                {drafts.Column(SearchKeys.OfIdentity)}, {drafts.Column(d => d.Type)}, {drafts.Column(d => d.DomainId)},
                {drafts.Column(d => d.Sandbox)}, {drafts.Column(d => d.OriginalMasterId)},
                  {drafts.Column(d => d.Folder)})
                AS new (id, number, key, name, search, type, domain_id, sandbox, original, path)
            JOIN folders USING (path)
            """);
    }

    public static async Task InsertVersionsAsync(Session session, List<ObjectVersion> drafts)
    {
        await session.ExecuteAsync($"""
            INSERT INTO versions (id, master_id, revision, revision_order, series, one_off_of, iteration_id, state,
              phase, lifecycle, view, upstream_id, original_id, template, iteration, owner, create_time)
            SELECT *, 1, {session.Call.User}, {session.Now}
            FROM unnest({drafts.Column(d => d.Id)}, {drafts.Column(d => d.MasterId)}, {drafts.Column(d => d.Revision)},
              {drafts.Column(d => d.RevisionOrder)}, {drafts.Column(d => d.Series)}, {drafts.Column(d => d.OneOffOf)},
              {drafts.Column(d => d.IterationId)}, {drafts.Column(d => d.State)},
              {drafts.Column(d => d.Lifecycle.Phase)}, {drafts.Column(d => d.Lifecycle.ToByteArray())},
                {drafts.Column(d => d.View)}, {drafts.Column(d => d.UpstreamId)}, {drafts.Column(d => d.OriginalId)},
              {drafts.Column(d => d.Lifecycle.TemplateKey)})
            """);
        await StampStore.RecordHistoryAsync(session, drafts.Column(draft => draft.Id));
    }
}
