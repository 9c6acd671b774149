import { TOKEN_KEY } from "./token.js";

// Runs in GraphiQL's page, and signs its requests with the token of the page that opened it. The token is never shown
// or saved among GraphiQL's headers, and signing out of the page signs out here too.

// A tab starts with a copy of its opener's storage, which would outlast a sign-out.
if (window.opener) sessionStorage.removeItem(TOKEN_KEY);

function token(): string | null {
  try {
    return (window.opener ?? window).sessionStorage.getItem(TOKEN_KEY);
  } catch {
    // The opener is another site's page.
    return null;
  }
}

const plainFetch = fetch;
window.fetch = (input, init) => {
  const request = new Request(input, init);
  const { origin, pathname } = new URL(request.url);
  const own = origin === location.origin && pathname === location.pathname && token();
  if (own && !request.headers.has("authorization")) request.headers.set("authorization", `Bearer ${own}`);
  return plainFetch(request);
};
