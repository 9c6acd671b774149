import { useSession } from "../session.js";
import { useLoad } from "../use-load.js";
import { Select } from "./fields.js";

export function ProviderFilter({ value = "", onChange }: { value?: string; onChange: (provider: string) => void }) {
  const { client, viewer, providers } = useSession();
  // A new provider may have sent a file since the page was opened.
  const { data = providers } = useLoad((call) => client.providers(call), []);
  if (viewer.role === "PROVIDER") return null;
  const choices = data.map(({ id, name }) => [id, name] as const);
  return <Select label="Provider" value={value} choices={[["", "All providers"], ...choices]} onChange={onChange} />;
}
