import { useState } from "preact/hooks";
import type { Dataset, Profile, ProfileQueryVariables } from "../../src/client/browser.js";
import { useSession } from "../session.js";
import { useLoad } from "../use-load.js";

const FIRST_COLUMNS = 4;

/**
 * Each column's statistics, as they come. A profile scans every row, so none is asked for until `mayStart`. The first
 * few columns come alone, and each further request takes twice as many.
 */
export function useProfile(dataset: Dataset, scope: ProfileQueryVariables, mayStart: boolean) {
  const { client } = useSession();
  const key = JSON.stringify(scope);
  const [known, setKnown] = useState({ key, columns: [] as Profile["columns"] });
  const { error, reload } = useLoad(
    async (call) => {
      const names = mayStart ? dataset.columns.map(({ name }) => name) : [];
      let columns: Profile["columns"] = [];
      for (let size = FIRST_COLUMNS; names.length > 0; size *= 2) {
        columns = [...columns, ...(await client.profile({ ...scope, columns: names.splice(0, size) }, call)).columns];
        setKnown({ key, columns });
      }
    },
    [key, mayStart],
  );
  return { columns: known.key === key ? known.columns : [], error, reload };
}
