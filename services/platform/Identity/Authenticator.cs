using Plm.Access.V1;

namespace Plm.Platform.Identity;

/// <summary>Says whom a bearer token stands for, as of now.</summary>
public delegate Task<AuthenticateResponse> Authenticator(string token, CancellationToken cancellation);
