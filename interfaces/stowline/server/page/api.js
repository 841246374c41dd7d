// Talks to the server.

export class Problem extends Error {
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

export async function call(path, options = {}) {
  let response;
  try {
    response = await fetch(path, options);
  } catch (error) {
    if (error.name === "AbortError") throw error;
    const hint = options.body ? " If the file has changed since you chose it, choose it again." : "";
    throw new Problem(0, `The server cannot be reached.${hint}`);
  }
  if (response.ok) return response.status === 204 ? null : response.json();
  const problem = await response.json().catch(() => ({}));
  throw new Problem(response.status, problem.detail ?? `The server answered with status ${response.status}.`);
}

// `options` are pairs of a name and a value. Empty values are left to the server.
export function upload(path, file, options, extras = {}) {
  const body = new FormData();
  body.append("file", file);
  for (const [name, value] of options) if (value !== "") body.append(name, value);
  return call(path, { method: "POST", body, ...extras });
}

export const jobPath = (id) => `v1/jobs/${id}`;
export const hasEnded = (job) => !["queued", "running"].includes(job.state);
