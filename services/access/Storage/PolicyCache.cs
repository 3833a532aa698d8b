using Plm.Access.Decisions;
using Plm.Access.Model;

namespace Plm.Access.Storage;

/// <summary>
/// Gives the policy as of now. The revision is read from PostgreSQL on every call, which is why a revocation holds on
/// all replicas once it has returned, whatever Redis holds.
/// </summary>
internal sealed class PolicyCache(Database database, SharedPolicyCache shared) : IDisposable
{
    private readonly SemaphoreSlim _loading = new(1);
    private volatile Evaluator? _last;

    public async Task<Evaluator> CurrentAsync(Call call) =>
        await AtAsync(call, await database.PeekAsync(call, PolicyStore.NonceAsync));

    /// <summary>The same for a read, since admitting a user's call has just read the revision.</summary>
    public async ValueTask<Evaluator> AdmittedAsync(Call call) =>
        !call.IsService && _last is { } last && last.Policy.Revision == call.PolicyRevision
            ? last
            : await CurrentAsync(call);

    /// <summary>For a caller who has just read the nonce.</summary>
    public async Task<Evaluator> AtAsync(Call call, Guid nonce)
    {
        if (Find(nonce) is { } known)
        {
            return known;
        }

        await _loading.WaitAsync(call.Cancellation);
        try
        {
            // Another caller may have loaded it during the wait.
            return Find(nonce) ?? Remember(await shared.FindAsync(nonce) ?? await LoadAsync(call));
        }
        finally
        {
            _loading.Release();
        }
    }

    /// <summary>For a transaction that holds the policy's row, and so must not wait for a second connection.</summary>
    public async Task<Evaluator> HeldAsync(Session session, Guid nonce) =>
        Find(nonce) ?? Remember(await PolicyStore.LoadAsync(session));

    public void Dispose() => _loading.Dispose();

    private Evaluator? Find(Guid nonce) => _last is { } last && last.Policy.Nonce == nonce ? last : null;

    private Evaluator Remember(PolicyData data)
    {
        var evaluator = new Evaluator(new Policy(data));
        _last = evaluator;
        return evaluator;
    }

    private async Task<PolicyData> LoadAsync(Call call)
    {
        var data = await database.ReadAsync(call, PolicyStore.LoadAsync);
        await shared.OfferAsync(data);
        return data;
    }
}
