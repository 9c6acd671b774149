import { useEffect, useState } from "preact/hooks";

// The view lives in the address's fragment, so the page works under any path and filters stay out of server logs.

interface Route {
  readonly view: string;
  readonly id: string | undefined;
  readonly query: URLSearchParams;
}

export function currentRoute(): Route {
  const [path, ...query] = location.hash.slice(2).split("?");
  const [view, id] = path.split("/");
  return { view, id, query: new URLSearchParams(query.join("?")) };
}

export function useRoute(): Route {
  const [route, setRoute] = useState(currentRoute);
  useEffect(() => {
    const update = () => setRoute(currentRoute());
    update();
    addEventListener("hashchange", update);
    return () => removeEventListener("hashchange", update);
  }, []);
  return route;
}

export function href(path: string, query: Record<string, string | null | undefined> = {}): string {
  const given = new URLSearchParams(Object.entries(query).flatMap(([name, value]) => (value ? [[name, value]] : [])));
  return `#/${path}${given.size > 0 ? `?${given}` : ""}`;
}

export const go = (address: string): void => location.assign(address);
