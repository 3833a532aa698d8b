// A real OpenID Connect provider on loopback. Whoever visits its sign-in page is signed in with the claims in the query.
import { createServer } from 'node:http';
import Provider from '../../../build/node_modules/oidc-provider/lib/index.js';

const [port, ...redirects] = process.argv.slice(2);
const accounts = new Map();
const provider = new Provider(`http://127.0.0.1:${port}`, {
  clients: [{ client_id: 'plm', client_secret: 'a secret & more', redirect_uris: redirects }],
  claims: { profile: ['name', 'preferred_username', 'groups'], email: ['email', 'email_verified'] },
  features: { devInteractions: { enabled: false } },
  pkce: { required: () => true },
  findAccount: (_, accountId) => ({ accountId, claims: () => accounts.get(accountId) }),
});
const serve = provider.callback();

createServer(async (request, response) => {
  const url = new URL(request.url, provider.issuer);
  if (!url.pathname.startsWith('/interaction/')) {
    return serve(request, response);
  }

  if (!url.searchParams.has('claims')) {
    return response.setHeader('content-type', 'text/html').end('<link rel=icon href=data:,><form><input name=claims>');
  }

  const claims = JSON.parse(url.searchParams.get('claims'));
  accounts.set(claims.sub, claims);
  const grant = new provider.Grant({ accountId: claims.sub, clientId: 'plm' });
  grant.addOIDCScope('openid profile email');
  const result = { login: { accountId: claims.sub }, consent: { grantId: await grant.save() } };
  return provider.interactionFinished(request, response, result);
}).listen(port, '127.0.0.1', () => console.log('listening'));

process.stdin.on('end', () => process.exit()).resume();
