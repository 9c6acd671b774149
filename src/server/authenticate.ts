import { createHash } from "node:crypto";
import type { JWTPayload } from "jose";
import { codeOf, RequestError } from "../messages/errors.js";
import type { Caller } from "../resolvers/access.js";
import type { Settings } from "../settings/settings.js";

type Auth = NonNullable<Settings["auth"]>;

export interface Identity {
  readonly caller: Caller;
  /** What its requests are counted under. */
  readonly key: string;
}

export const hashToken = (token: string): string => createHash("sha256").update(token).digest("hex");

const unauthenticated = (text: string) => new RequestError("UNAUTHENTICATED", text);

/** Tells who sent a request from its `Authorization` header. */
export function authenticator({ tokens, jwt }: Auth): (header: string | undefined) => Promise<Identity> {
  // Looking up a hash tells nothing of a token by its timing.
  const known = new Map(
    tokens.map(({ sha256, provider, role, name = `${provider ?? role} (token ${sha256.slice(0, 8)})` }) => [
      sha256.toLowerCase(),
      callerOf([role], provider, name),
    ]),
  );
  const verify = jwt && jwtVerifier(jwt);
  return async (header) => {
    const token = /^Bearer +(\S+) *$/i.exec(header ?? "")?.[1];
    if (!token)
      throw unauthenticated("This server needs a token. Send it in the header `Authorization: Bearer TOKEN`.");
    const key = hashToken(token);
    const caller = known.get(key);
    if (caller) return { caller, key };
    if (!verify || token.split(".").length !== 3) throw unauthenticated("The token is not known.");
    return verify(token);
  };
}

/** A token that names a provider is that provider's, whatever else it says. */
function callerOf(roles: readonly unknown[], provider: unknown, name?: string): Caller | undefined {
  if (provider !== undefined && provider !== null)
    return typeof provider === "string" && provider.trim() ? { role: "PROVIDER", provider, name } : undefined;
  if (roles.includes("admin")) return { role: "ADMIN", name };
  return roles.includes("reader") ? { role: "READER", name } : undefined;
}

type Jwt = NonNullable<Auth["jwt"]>;

async function loadVerifier({ secret, jwks, issuer, audience }: Jwt): Promise<(token: string) => Promise<JWTPayload>> {
  const options = { issuer, audience, requiredClaims: ["exp"], clockTolerance: 5 };
  if (jwks) return (await import("./key-set.js")).keySetVerifier(jwks, options);
  const { jwtVerify } = await import("jose");
  const algorithms = ["HS256", "HS384", "HS512"];
  return async (token) => (await jwtVerify(token, Buffer.from(secret ?? ""), { ...options, algorithms })).payload;
}

function jwtVerifier(jwt: Jwt): (token: string) => Promise<Identity> {
  const { jwks, providerClaim, roleClaim } = jwt;
  let loading: ReturnType<typeof loadVerifier> | undefined;
  return async (token) => {
    loading ??= loadVerifier(jwt);
    const verify = await loading;
    let payload: JWTPayload;
    try {
      payload = await verify(token);
    } catch (error) {
      if (!jwks || /^ERR_(JWT|JWS_|JOSE_(ALG|NOT)|JWKS_NO)/.test(codeOf(error) ?? "")) {
        throw unauthenticated(`The token is not valid: ${(error as Error).message}.`);
      }
      throw new RequestError("UNAVAILABLE", "The identity provider's keys cannot be fetched.");
    }
    const caller = callerOf([payload[roleClaim]].flat(), payload[providerClaim], payload.sub);
    if (!caller)
      throw new RequestError(
        "FORBIDDEN",
        `The token names no provider in \`${providerClaim}\`, and no role in \`${roleClaim}\`.`,
      );
    return { caller, key: `jwt ${payload.sub ?? caller.provider ?? caller.role}` };
  };
}
