import { createContext } from "preact";
import { useContext } from "preact/hooks";
import {
  type Client,
  createClient,
  type Dataset,
  type Feed,
  type Provider,
  type Viewer,
} from "../src/client/browser.js";
import { TOKEN_KEY } from "./token.js";

/** The server, as far as the token may see it. */
export interface Session {
  readonly client: Client;
  readonly viewer: Viewer;
  readonly providers: readonly Provider[];
  readonly datasets: readonly Dataset[];
  readonly mayWrite: boolean;
  /** The view that the page opens with. */
  readonly firstView: string;
}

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
  const mayWrite = viewer.role !== "READER";
  const firstView = viewer.role === "ADMIN" && (await hasFeeds(client)) ? "overview" : mayWrite ? "upload" : "rows";
  return { client, viewer, providers, datasets, mayWrite, firstView };
}

/** Whether a provider has sent a file, or one is expected of it. */
export const isInUse = ({ latestImport, nextDue, inbox }: Feed): boolean => Boolean(latestImport || nextDue || inbox);

/** A new server has nothing to give an overview of. */
const hasFeeds = async (client: Client): Promise<boolean> => (await client.feeds().catch(() => [])).some(isInUse);

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = useContext(SessionContext);
  if (!session) throw new Error("A view was drawn before the server answered.");
  return session;
}
