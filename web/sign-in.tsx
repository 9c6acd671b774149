import { useState } from "preact/hooks";
import { Field } from "./parts/fields.js";
import { Notice } from "./parts/states.js";
import { Title } from "./parts/title.js";

export function SignIn({ refusal, onToken }: { refusal: string; onToken: (token: string) => void }) {
  const [token, setToken] = useState("");
  const submit = (event: Event) => {
    event.preventDefault();
    onToken(token.trim());
  };
  return (
    <form class="card sign-in" onSubmit={submit}>
      <Title text="Sign in">This server needs an access token. Whoever runs it can give you one.</Title>
      {refusal && <Notice tone="bad" title={refusal} />}
      <Field label="Access token" hint="It is kept until you close this tab.">
        {(own) => (
          <input
            {...own}
            type="password"
            autocomplete="current-password"
            required
            value={token}
            onInput={(event) => setToken(event.currentTarget.value)}
          />
        )}
      </Field>
      <button type="submit" class="primary">
        Sign in
      </button>
    </form>
  );
}
