import { createContext } from "preact";
import { useContext } from "preact/hooks";
import { type Client, createClient, type Dataset, type Provider, type Viewer } from "../src/client/browser.js";

/** The server, as far as the token may see it. */
export interface Session {
  readonly client: Client;
  readonly viewer: Viewer;
  readonly providers: readonly Provider[];
  readonly datasets: readonly Dataset[];
  readonly mayWrite: boolean;
}

/** The token lasts as long as the tab. Servers under other paths of this host keep their own. */
const TOKEN_KEY = `csv-intake token ${location.pathname}`;

export const storedToken = (): string => sessionStorage.getItem(TOKEN_KEY) ?? "";

export function signOut(): void {
  sessionStorage.removeItem(TOKEN_KEY);
  location.reload();
}

export async function openSession(token: string): Promise<Session> {
  const client = createClient({ url: "graphql", token });
  const viewer = await client.viewer();
  const [providers, datasets] = await Promise.all([client.providers(), client.datasets()]);
  if (token) sessionStorage.setItem(TOKEN_KEY, token);
  return { client, viewer, providers, datasets, mayWrite: viewer.role !== "READER" };
}

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = useContext(SessionContext);
  if (!session) throw new Error("A view was drawn before the server answered.");
  return session;
}
