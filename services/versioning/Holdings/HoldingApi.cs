using Grpc.Core;
using Plm.Versioning.Reservations;

namespace Plm.Versioning.Holdings;

internal sealed class HoldingApi(Database database, AccessGate gate, ReservationLocks locks)
    : HoldingPartService.HoldingPartServiceBase
{
    public override Task<ListHoldingsPartResponse> ListHoldingsPart(
        ListHoldingsPartRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var held = await HeldWork.FindAsync(session, request.User);
            return new ListHoldingsPartResponse { Holdings = { held.Describe() } };
        });

    public override Task<HandOverPartResponse> HandOverPart(HandOverPartRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var transfer = new WorkTransfer(session, request, gate, locks);
            return new HandOverPartResponse { Holdings = { await transfer.RunAsync() } };
        });
}
