namespace Plm.Versioning.Storage;

/// <summary>
/// An object that a search found, at its latest version that fits, and the key by which it is ordered.
/// </summary>
internal sealed record SearchHit(string Key, IterationId IterationId);

/// <summary>Searches in one query, which already leaves out what the caller may not read.</summary>
internal static class SearchStore
{
    /// <summary>One more than the page holds, if there are as many.</summary>
    public static Task<List<SearchHit>> ByNumberAsync(Session session, SearchCriteria criteria, Page page) =>
        FindAsync(session, criteria, $"m.number_key", $"ASC", $"m.number_key > {page.After}", page.Size + 1);

    /// <inheritdoc cref="ByNumberAsync"/>
    public static Task<List<SearchHit>> NewestFirstAsync(Session session, SearchCriteria criteria, Page page)
    {
        var before = page.AfterId > 0 ? page.AfterId : long.MaxValue;
        return FindAsync(session, criteria, $"m.id", $"DESC", $"m.id < {before}", page.Size + 1);
    }

    /// <summary>
    /// Every class that may have versions. It hops along two indexes, and so reads a row for each value.
    /// </summary>
    public static Task<List<VersionClass>> ClassesAsync(Session session) => session.QueryAsync(
        $"""
        WITH RECURSIVE kind AS (
            (SELECT domain_id, type FROM masters ORDER BY 1, 2 LIMIT 1)
            UNION ALL SELECT next.* FROM kind, LATERAL (SELECT domain_id, type FROM masters
              WHERE (domain_id, type) > (kind.domain_id, kind.type) ORDER BY 1, 2 LIMIT 1) AS next),
          stage AS (
            (SELECT state FROM versions ORDER BY 1 LIMIT 1)
            UNION ALL SELECT next.* FROM stage,
              LATERAL (SELECT state FROM versions WHERE state > stage.state ORDER BY 1 LIMIT 1) AS next)
        SELECT * FROM kind, stage
        """,
        row => new VersionClass(row.Id("domain_id"), row.Text("type"), new(row.Text("state"))));

    public static Task<bool> OwnsAnyAsync(Session session, string user) =>
        session.ScalarAsync<bool>($"SELECT true FROM versions WHERE owner = {user} AND delete_time IS NULL LIMIT 1");

    private static Task<List<SearchHit>> FindAsync(
        Session session, SearchCriteria criteria, Sql key, Sql direction, Sql afterLastPage, int limit)
    {
        var conditions = ConditionsOf(criteria, session.Call.User).Append(afterLastPage)
            .Aggregate((all, next) => $"{all} AND {next}");
        return session.QueryAsync(
            $"""
            SELECT DISTINCT ON ({key}) {key}::text AS key, v.iteration_id
            FROM masters m JOIN versions v ON v.master_id = m.id
            WHERE v.delete_time IS NULL AND m.sandbox = '' AND {conditions}
            ORDER BY {key} {direction}, v.upstream_id <> 0, v.revision_order DESC LIMIT {limit}
            """,
            row => new SearchHit(row.Text("key"), row.IterationId("iteration_id")));
    }

    private static IEnumerable<Sql> ConditionsOf(SearchCriteria criteria, string user)
    {
        if (criteria.Readability is { } readability)
        {
            yield return IsReadable(readability, user);
        }

        foreach (var word in criteria.Words)
        {
            yield return criteria.LooksInLines
                ? $"({HasWord(word)} OR {IsOnLineWith(word, criteria.Readability, user)})"
                : HasWord(word);
        }

        yield return $"m.type = ANY({criteria.Types})";
        if (criteria.State is { } state)
        {
            yield return $"v.state = {state.Text}";
        }

        if (criteria.CheckedOutBy is { } holder)
        {
            yield return $"v.checked_out_by = {holder}";
        }
        else
        {
            yield return $"NOT v.set_aside";
        }

        if (criteria.Indicator is { } indicator)
        {
            yield return $"v.indicators <> ARRAY[]::text[] AND {indicator} = ANY(v.indicators)";
        }

        foreach (var (name, spellings) in criteria.Attributes)
        {
            var keys = spellings.Column(value => SearchKeys.OfAttribute(name, value));
            yield return $"v.iteration_id IN (SELECT id FROM iterations WHERE attribute_keys && {keys})";
        }

        if (criteria.FolderIds is { } folders)
        {
            yield return $"m.folder_id = ANY({folders})";
        }
    }

    private static Sql HasWord(string word)
    {
        // Other punctuation is a character to look for, and not a way of writing a number.
        var couldBeNumber = word.All(c => char.IsLetterOrDigit(c) || c is '-' or '_' or '/');
        var bare = SearchKeys.Bare(word);
        var asTyped = SearchKeys.Containing(word);
        var asNumber = couldBeNumber && bare.Length > 2 ? SearchKeys.Containing(bare) : asTyped;
        return $"""
            v.id IN (
              SELECT versions.id FROM masters JOIN versions ON master_id = masters.id
              WHERE search_key LIKE {asTyped} OR search_key LIKE {asNumber}
              UNION SELECT versions.id FROM iterations
              JOIN versions ON versions.id = version_id AND iteration_id = iterations.id
              WHERE search_key LIKE {asTyped})
            """;
    }

    /// <summary>A line belongs to its assembly, so within the subquery m and v stand for that.</summary>
    private static Sql IsOnLineWith(string word, Readability? readability, string user)
    {
        // The database may know the cases of ASCII letters alone, and JSON writes no other character as it is.
        var pattern = SearchKeys.Containing(word);
        string[] spellings = [pattern, pattern.ToLowerInvariant(), SearchKeys.ContainingAsTyped(word)];
        var inJson = word.All(char.IsAsciiLetterOrDigit) ? pattern : "{_%}";
        var isReadable = readability is null ? Sql.Of($"true") : IsReadable(readability, user);
        return $"""
            m.id IN (
              SELECT child_id FROM lines JOIN versions v USING (iteration_id) JOIN masters m ON m.id = v.master_id
              WHERE v.delete_time IS NULL AND NOT v.set_aside AND m.sandbox = '' AND {isReadable}
                AND lines.attributes::text ILIKE {inJson}
                AND EXISTS (SELECT FROM json_each_text(lines.attributes) WHERE value ILIKE ANY({spellings})))
            """;
    }

    private static Sql IsReadable(Readability readability, string user)
    {
        var grants = readability.Grants;
        return $"""
            ({IsIn(readability.Always)}
              OR v.owner = {user} AND {IsIn(readability.IfOwned)}
              OR {IsIn(readability.IfGranted)} AND (
                v.id IN (SELECT unnest({grants.Where(g => g.Phase.Length == 0).Column(g => g.Id.Value)}))
                OR (v.id, v.phase) IN (
                  SELECT * FROM unnest({grants.Column(g => g.Id.Value)}, {grants.Column(g => g.Phase)}))))
            """;
    }

    private static Sql IsIn(List<VersionClass> classes) => $"""
        (m.domain_id, m.type, v.state) IN (SELECT * FROM unnest({classes.Column(c => c.DomainId)},
          {classes.Column(c => c.Type)}, {classes.Column(c => c.State.Text)}))
        """;
}
