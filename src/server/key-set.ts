import {
  createRemoteJWKSet,
  customFetch,
  errors,
  type FetchImplementation,
  type JWTPayload,
  type JWTVerifyOptions,
  jwtVerify,
} from "jose";

const MAX_REDIRECTS = 5;

/** Verifies tokens with the keys that an identity provider publishes. It throws jose's errors. */
export function keySetVerifier(address: string, options: JWTVerifyOptions): (token: string) => Promise<JWTPayload> {
  const keys = createRemoteJWKSet(new URL(address), { [customFetch]: followRedirects });

  /** A token with no `kid` may be of any key in the set. */
  async function withAnyKey(token: string): Promise<JWTPayload> {
    try {
      return (await jwtVerify(token, keys, options)).payload;
    } catch (error) {
      if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
      for await (const key of error) {
        const verified = await jwtVerify(token, key, options).catch(unlessWrongKey);
        if (verified) return verified.payload;
      }
      throw new errors.JWSSignatureVerificationFailed();
    }
  }

  // With no `kid`, a new key shows only as a signature that no known key fits.
  return (token) =>
    withAnyKey(token).catch(async (error: unknown) => {
      if (keys.coolingDown) throw error;
      unlessWrongKey(error);
      await keys.reload();
      return withAnyKey(token);
    });
}

function unlessWrongKey(error: unknown): undefined {
  if (!(error instanceof errors.JWSSignatureVerificationFailed)) throw error;
}

/** By hand, since fetch would follow from https to http, where anyone on the way could supply the keys. */
const followRedirects: FetchImplementation = async (address, init) => {
  let url = new URL(address);
  for (let left = MAX_REDIRECTS; ; left--) {
    const response = await fetch(url, init);
    const location = response.headers.get("location");
    if (response.status < 300 || response.status > 399 || location === null || left === 0) return response;
    const next = new URL(location, url);
    if (next.protocol !== "https:" && next.protocol !== url.protocol) return response;
    await response.body?.cancel();
    url = next;
  }
};
