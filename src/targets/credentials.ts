import type { Address } from "./address.js";

/** Credentials travel in a header, so that no URL that a driver may quote holds them. */
export function basicAuthHeaders(address: Address): Record<string, string> {
  return address.username ? { authorization: `Basic ${basicToken(address)}` } : {};
}

/** For text that comes from a driver or a server, which may echo what it was given. */
export function hideSecrets(text: string, address: Address): string {
  const { password, query } = address;
  const secrets = [...new URLSearchParams(query)]
    .filter(([name]) => /password|properties/i.test(name))
    .map(([, value]) => value);
  if (password) secrets.push(basicToken(address), password);
  return secrets
    .filter(Boolean)
    .flatMap((secret) => [encodeURIComponent(secret), secret])
    .reduce((hidden, secret) => hidden.replaceAll(secret, "***"), text);
}

function basicToken({ username, password }: Address): string {
  return Buffer.from(`${username}:${password}`).toString("base64");
}
