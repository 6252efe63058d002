// Calls to the gateway. Paths are relative, so that a proxy can serve it under a prefix.

const RETRY_MS = 1000;
const SILENCE_MS = 40_000; // The gateway writes at least every 15 s.

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export function path(kind, name, rest) {
  // A browser would take "." and ".." for folders. The gateway ignores the added space.
  return `api/${kind}/${encodeURIComponent(name).replace(/^\.+$/, "$&%20")}/${rest}`;
}

export async function call(method, url, body, signal) {
  const token = sessionStorage.getItem("token");
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  if (body) headers["Content-Type"] = "application/json";
  for (;;) {
    const response = await fetch(url, { method, headers, signal, body: JSON.stringify(body) });
    if (!response.headers.has("Retry-After")) return response;
    await pause(RETRY_MS);
  }
}

export async function get(url) {
  const response = await call("GET", url, undefined, AbortSignal.timeout(SILENCE_MS));
  if (!response.ok) throw new Error(`${url} gave ${response.status}`);
  return response.json();
}

/** A result for each of these signs, even if the request as a whole fails. */
export async function change(method, url, body, signs) {
  const answer = await call(method, url, body)
    .then((response) => response.json())
    .catch(() => ({ error: "the gateway did not answer." }));
  return answer.results ?? signs.map((name) => ({ name, state: "failed", ...answer }));
}

/** Follows the event stream for ever. EventSource would do, but it cannot send a token. */
export async function follow({ onFleet, onSigns, onLoss, askToken }) {
  for (;;) {
    const stop = new AbortController();
    let watchdog;
    const alive = () => {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => stop.abort(), SILENCE_MS);
    };
    try {
      alive();
      const response = await call("GET", "api/events", undefined, stop.signal);
      if (response.status === 401) {
        sessionStorage.setItem("token", await askToken(Boolean(sessionStorage.getItem("token"))));
        continue;
      }
      if (response.ok) {
        await onFleet();
        for await (const lines of batches(response)) {
          alive();
          if (lines.includes(": reloaded")) await onFleet();
          const data = lines.filter((line) => line.startsWith("data:"));
          onSigns(data.map((line) => JSON.parse(line.slice(5))));
        }
      }
    } catch (error) {
      console.warn(error);
    } finally {
      clearTimeout(watchdog);
      stop.abort();
    }
    onLoss();
    await pause(RETRY_MS);
  }
}

async function* batches(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk; !(chunk = await reader.read()).done; ) {
    const lines = (rest + chunk.value).split("\n");
    rest = lines.pop();
    yield lines;
  }
}
