namespace Plm.Versioning.Storage;

/// <summary>The domain that a master or folder is to have, and whether that then follows the folder above.</summary>
internal readonly record struct DomainSetting(long DomainId, bool Inherits);

/// <summary>The folders and domains that masters are in.</summary>
internal static class FilingStore
{
    public static Task MoveAsync(Session session, IEnumerable<Version> versions, long folderId) =>
        session.ExecuteAsync($"UPDATE masters SET folder_id = {folderId} WHERE id = ANY({versions.MasterIds()})");

    public static Task<bool> HasLiveObjectsAsync(Session session, long folderId) => session.ScalarAsync<bool>(
        $"SELECT true FROM masters WHERE folder_id = {folderId} AND number_key IS NOT NULL LIMIT 1");

    public static Task<List<MasterId>> ContentsAsync(Session session, long[] folderIds) => session.QueryAsync(
        $"SELECT id FROM masters WHERE folder_id = ANY({folderIds})", row => row.MasterId("id"));

    public static Task MoveAllAsync(Session session, long fromFolderId, long toFolderId) =>
        session.ExecuteAsync($"UPDATE masters SET folder_id = {toFolderId} WHERE folder_id = {fromFolderId}");

    /// <summary>
    /// Locks the masters, deleted ones too, that are in these folders and inherit these domains from them.
    /// </summary>
    public static Task<List<(MasterId Id, long FolderId)>> LockFollowersAsync(
        Session session, List<(long FolderId, long DomainId)> folders) => session.QueryAsync(
        $"""
        SELECT id, folder_id FROM masters WHERE inherits_domain AND (folder_id, domain_id) IN
          (SELECT * FROM unnest({folders.Column(f => f.FolderId)}, {folders.Column(f => f.DomainId)}))
        ORDER BY id FOR NO KEY UPDATE
        """,
        row => (row.MasterId("id"), row.Id("folder_id")));

    public static Task SetDomainsAsync(Session session, List<(MasterId Id, DomainSetting Setting)> masters) =>
        session.ExecuteAsync($"""
            UPDATE masters SET domain_id = new.domain_id, inherits_domain = new.inherits
            FROM unnest({masters.Column(m => m.Id.Value)}, {masters.Column(m => m.Setting.DomainId)},
              {masters.Column(m => m.Setting.Inherits)}) AS new (id, domain_id, inherits)
            WHERE masters.id = new.id
            """);

    public static Task<List<long>> DomainsInUseAsync(Session session) => session.QueryAsync(
        $"SELECT domain_id FROM masters UNION SELECT domain_id FROM folders", row => row.Id("domain_id"));
}
