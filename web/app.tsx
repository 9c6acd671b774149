import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { ClientError } from "../src/client/browser.js";
import { Deliveries } from "./feeds/deliveries.js";
import { Overview } from "./feeds/overview.js";
import { History } from "./imports/history.js";
import { ImportView } from "./imports/import-view.js";
import { Empty, Failure, Loading } from "./parts/states.js";
import { Title } from "./parts/title.js";
import { href, useRoute } from "./route.js";
import { RowsView } from "./rows/rows-view.js";
import { openSession, type Session, SessionContext, signOut, storedToken } from "./session.js";
import { SignIn } from "./sign-in.js";
import { UploadView } from "./upload/upload-view.js";
import { useDrop } from "./upload/use-drop.js";
import { useUploader } from "./upload/use-uploader.js";
import { useLoad } from "./use-load.js";

export function App() {
  const [attempt, setAttempt] = useState(() => ({ token: storedToken() }));
  const { data, error, loading, reload } = useLoad(() => openSession(attempt.token), [attempt]);
  if (data) return <Views session={data} />;
  const refusal = error instanceof ClientError && ["UNAUTHENTICATED", "FORBIDDEN"].includes(error.code) && error;
  return (
    <Frame>
      {loading ? (
        <Loading />
      ) : refusal && (attempt.token || refusal.code === "UNAUTHENTICATED") ? (
        <SignIn refusal={attempt.token && refusal.message} onToken={(token) => setAttempt({ token })} />
      ) : (
        <Failure error={error} retry={reload} />
      )}
    </Frame>
  );
}

function Views({ session }: { session: Session }) {
  const { viewer, mayWrite, firstView, client } = session;
  const isAdmin = viewer.role === "ADMIN";
  const { id, query, ...route } = useRoute();
  // It is held here so that an upload goes on while another view is shown.
  const uploader = useUploader(client);
  const isOver = useDrop(mayWrite ? uploader.take : undefined);
  const view = route.view || firstView;
  const tabs = Object.entries({
    ...(isAdmin && { overview: "Overview" }),
    ...(mayWrite && { upload: "Upload" }),
    rows: "Rows",
    imports: "History",
  });
  const bar = (
    <>
      <nav aria-label="Views">
        {tabs.map(([path, label]) => (
          <a key={path} href={href(path)} aria-current={path === view ? "page" : undefined}>
            {label}
          </a>
        ))}
      </nav>
      <div class="account">
        {/* biome-ignore lint/security/noBlankTarget: GraphiQL is our own page, and asks its opener for the token */}
        <a href="graphql" target="_blank" rel="opener">
          GraphiQL
        </a>
        {viewer.authenticated && (
          <button type="button" class="small" onClick={signOut}>
            Sign out ({viewer.provider ?? viewer.role.toLowerCase()})
          </button>
        )}
      </div>
    </>
  );
  return (
    <SessionContext.Provider value={session}>
      <Frame bar={bar}>
        {view === "upload" && mayWrite ? (
          <UploadView uploader={uploader} isOver={isOver} />
        ) : view === "overview" && isAdmin ? (
          <Overview />
        ) : view === "webhooks" && isAdmin ? (
          <Deliveries query={query} />
        ) : view === "rows" ? (
          <RowsView query={query} />
        ) : view === "imports" && id ? (
          <ImportView key={id} id={id} uploader={uploader} />
        ) : view === "imports" ? (
          <History query={query} />
        ) : (
          <>
            <Title text="Not found" />
            <Empty title="There is no such view">Choose one at the top of the page.</Empty>
          </>
        )}
      </Frame>
    </SessionContext.Provider>
  );
}

function Frame({ bar, children }: { bar?: ComponentChildren; children: ComponentChildren }) {
  return (
    <>
      <header class="bar">
        <a class="brand" href="#/">
          <img src="assets/icon.svg" alt="" width="26" height="26" />
          csv-intake
        </a>
        {bar}
      </header>
      <main>{children}</main>
    </>
  );
}
