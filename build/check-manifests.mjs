// Holds the manifests in a file to the Kubernetes schemas, and prints them as JSON.
import { readFileSync } from 'node:fs';
import { parseAllDocuments } from 'yaml';

const manifests = parseAllDocuments(readFileSync(process.argv[2], 'utf8')).map((document) => {
  if (document.errors.length > 0) throw document.errors[0];
  return document.toJS();
}).filter(Boolean);

// The schemas let unknown fields pass, so a field that the validator never reads is taken to be misspelt.
function watched(value, path, unread) {
  if (typeof value !== 'object' || value === null) return value;
  const inner = Array.isArray(value) ? [] : {};
  for (const [key, member] of Object.entries(value)) {
    unread.add(`${path}.${key}`);
    inner[key] = watched(member, `${path}.${key}`, unread);
  }

  return new Proxy(inner, { get: (target, key) => (unread.delete(`${path}.${String(key)}`), target[key]) });
}

for (const manifest of manifests) {
  const { apiVersion, kind, metadata } = manifest;
  const models = apiVersion.startsWith('monitoring.') ? '@kubernetes-models/prometheus-operator' : 'kubernetes-models';
  const unread = new Set();
  const model = (await import(`${models}/${apiVersion}/${kind}`))[kind];
  model.prototype.validate.call(watched(manifest, `${kind}/${metadata.name}`, unread));
  if (unread.size > 0) throw new Error(`Unknown fields: ${[...unread].join(', ')}`);
}

console.log(JSON.stringify(manifests));
