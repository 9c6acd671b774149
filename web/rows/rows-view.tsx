import type { Dataset } from "../../src/client/browser.js";
import { counted } from "../format.js";
import { Download } from "../parts/action.js";
import { Select } from "../parts/fields.js";
import { Pager, START } from "../parts/pager.js";
import { ProviderFilter } from "../parts/provider-filter.js";
import { Empty, Failure, Loading } from "../parts/states.js";
import { Title } from "../parts/title.js";
import { go, href } from "../route.js";
import { useSession } from "../session.js";
import { useLoad } from "../use-load.js";
import { Filters } from "./filters.js";
import { RowsTable } from "./rows-table.js";
import { useProfile } from "./use-profile.js";
import { addressOf, conditionsOf, type View, viewOf } from "./view.js";

const PAGE = 50;

export function RowsView({ query }: { query: URLSearchParams }) {
  const { datasets } = useSession();
  const view = viewOf(query);
  const dataset = view?.dataset ? datasets.find(({ name }) => name === view.dataset) : datasets[0];
  if (view && dataset) return <DatasetRows key={dataset.name} dataset={dataset} view={view} />;
  return (
    <>
      <Title text="Rows" />
      <Empty title={view ? "There is no such dataset" : "The filters in this address are damaged"}>
        <a href={href("rows")}>Show all rows</a>
      </Empty>
    </>
  );
}

function DatasetRows({ dataset, view }: { dataset: Dataset; view: View }) {
  const { client, datasets, mayWrite } = useSession();
  const { provider, filters, order, place } = view;
  const scope = { dataset: dataset.name, provider, where: conditionsOf(view) };
  const scopeKey = JSON.stringify(scope);
  const selection = { ...scope, orderBy: order && [order] };
  const { data, error, loading, reload } = useLoad(
    async (call) => ({ scopeKey, ...(await client.rows({ ...selection, first: PAGE, after: place.after }, call)) }),
    [addressOf(view)],
  );
  const profile = useProfile(dataset, scope, data?.scopeKey === scopeKey && data.totalCount > 0);
  const show = (changes: Partial<View>) => go(addressOf({ ...view, place: START, ...changes }));
  return (
    <>
      <div class="spread">
        <Title text="Rows">
          <span role="status">{data ? `${counted(data.totalCount, "row")} in ${dataset.name}` : dataset.name}</span>
        </Title>
        <div class="fields">
          {datasets.length > 1 && (
            <Select
              label="Dataset"
              value={dataset.name}
              choices={datasets.map(({ name }) => [name, name])}
              onChange={(name) => show({ dataset: name, filters: [], order: undefined })}
            />
          )}
          <ProviderFilter value={provider} onChange={(id) => show({ provider: id })} />
          <Download address={() => client.exportUrl({ ...selection, options: { bom: true } })}>Download CSV</Download>
          <Download address={() => client.exportUrl({ ...selection, options: { format: "XLSX" } })}>
            Download Excel
          </Download>
        </div>
      </div>
      <Filters dataset={dataset} filters={filters} matchesAny={view.matchesAny} onChange={show} />
      {error ? (
        <Failure error={error} retry={reload}>
          {place.after && <a href={addressOf({ ...view, place: START })}>Go to the first page</a>}
        </Failure>
      ) : !data ? (
        <Loading />
      ) : data.nodes.length > 0 ? (
        <>
          <RowsTable
            dataset={dataset}
            rows={data.nodes}
            profiles={profile.columns}
            order={order}
            busy={loading}
            onSort={(next) => show({ order: next })}
          />
          <Pager page={data} place={place} busy={loading} onMove={(to) => show({ place: to })} />
          {profile.error && <Failure error={profile.error} retry={profile.reload} />}
        </>
      ) : filters.length > 0 ? (
        <Empty title="No rows match">Remove a filter to see more.</Empty>
      ) : (
        <Empty title="No rows yet">
          They show up here once a file is loaded. {mayWrite && <a href={href("upload")}>Upload a file</a>}
        </Empty>
      )}
    </>
  );
}
