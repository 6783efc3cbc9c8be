// Requests to the server. The types are those of its Go structs.

/**
 * @typedef {Object<string, string|number|boolean|string[]|Object>} Spec A job.Spec, or a request that holds one.
 * @typedef {{message: string, key?: string, portfolio?: number, card?: number, file?: string, line?: number,
 *   excerpt?: string, changed?: boolean}} Problem
 * @typedef {{name: string, version: string, dropped: boolean, role: string}} KnownFile
 * @typedef {{assets: string[], periods: number, frequency: string, dated: boolean, first: string, last: string,
 *   uneven: boolean, shared?: [string, string]}} Market
 * @typedef {{file: string, problem?: Problem, narrowed?: boolean, offered?: string[], market?: Market, kind?: string,
 *   evidence?: string, column?: string, format?: string, layout?: string, warnings?: string[], meaning?: string,
 *   dates?: string}} Reading
 * @typedef {{text?: string, table?: string[][]}} Block
 * @typedef {{complete: boolean, id?: string, hasOrders?: boolean, warnings?: string[], blocks?: Block[],
 *   market?: Market, readings?: Reading[], rows?: {name: string, return: string, drawdown: string}[],
 *   best?: {asset: string, weight: number}[], request: Spec}} Answer The page adds the request that it answers.
 * @typedef {{command: string, toml: string, needsTOML: boolean}} Recipe
 * @typedef {{progress?: {task: string, done: number, total: number}, warning?: string, answer?: Answer,
 *   problem?: Problem}} RunEvent
 */

/** An error that the page can show. */
export class Failure extends Error {
  /** @param {Problem} problem @param {number} [status] */
  constructor(problem, status) {
    super(problem.message);
    this.problem = problem;
    this.status = status;
  }
}

const stopped = () => new Failure({
  message: "The server does not answer. Start backtest serve again, and open the address that it prints.",
});

let token = "";

/** The page's address. It has the token only if the browser will not store that. */
export let address = "/";

/** Names the queue in which this tab's runs wait for each other. */
const tab = crypto.randomUUID();

/** @param {string} path @param {RequestInit} options @returns {Promise<Response>} */
async function ask(path, options = {}) {
  const response = await fetch(path, { ...options, headers: { Authorization: `Bearer ${token}` } })
    .catch(error => { throw options.signal?.aborted ? error : stopped(); });
  if (response.ok) return response;
  const isJSON = response.headers.get("Content-Type") === "application/json";
  throw new Failure(isJSON ? (await response.json()).problem : { message: await response.text() }, response.status);
}

/** @param {string} path @param {Object} body @param {AbortSignal} [signal] @returns {Promise<Response>} */
const post = (path, body, signal) => ask(path, { method: "POST", body: JSON.stringify(body), signal });

/** @param {string} name @returns {string} */
const fileAddress = name => "/api/files/" + encodeURIComponent(name);

/** @returns {string|null} */
function storedToken() {
  try {
    return localStorage.getItem("token");
  } catch {
    return null;
  }
}

/**
 * Gets in by the token in the address, or by the stored one. No other port can read that.
 * @returns {Promise<Object>}
 */
export async function start() {
  token = new URLSearchParams(location.search).get("token");
  const response = await ask("/api/start").catch(() => {
    token = storedToken();
    return ask("/api/start");
  });
  const opening = await response.json();
  token = opening.token;
  try {
    localStorage.setItem("token", token);
  } catch {
    address = `/?token=${token}`;
  }
  return opening;
}

let unsent = null, sending = Promise.resolve();

/** Leaves a state for a new tab to open on. Of several that wait, only the last is sent. @param {string} state */
export function sendState(state) {
  unsent = state;
  sending = sending.then(() => {
    const body = unsent;
    unsent = null;
    return body && ask("/api/state", { method: "PUT", body });
  }).catch(() => { /* the next run tells of it */ });
}

/** @returns {Promise<KnownFile[]>} */
export const allFiles = async () => (await ask("/api/files")).json();

/** @param {string} name @param {Blob} content @returns {Promise<KnownFile>} */
export const upload = async (name, content) => (await ask(fileAddress(name), { method: "PUT", body: content })).json();

/** @param {KnownFile} file @returns {Promise<Response>} */
export const forget = ({ name, version }) => ask(`${fileAddress(name)}?version=${version}`, { method: "DELETE" });

/** Reads a TOML file. @param {string} name @param {string} text @param {string[]} files @returns {Promise<Spec>} */
export const readConfig = async (name, text, files) => (await post("/api/config", { name, text, files })).json();

/** @param {string} id @returns {string} */
export const reportAddress = id => `/reports/${id}`;

/** A report's page. @param {string} id @param {AbortSignal} signal @returns {Promise<string>} */
export const page = async (id, signal) => (await ask(reportAddress(id), { signal })).text();

/**
 * Reads each of the files by itself.
 * @param {Spec} request @param {AbortSignal} [signal] @returns {Promise<Reading[]>}
 */
export const read = async (request, signal) =>
  (await post("/api/read", { ...request, queue: `${tab} read` }, signal)).json();

/** @param {Spec} request @param {AbortSignal} signal @returns {Promise<Recipe>} */
export const recipe = async (request, signal) =>
  (await post("/api/recipe", { ...request, queue: `${tab} recipe` }, signal)).json();

/**
 * A file of a result.
 * @param {Spec} request @param {string} name @param {string} id Its report's. @returns {Promise<Blob>}
 */
export const resultFile = async (request, name, id = "") =>
  (await post(`/api/download/${name}?report=${id}`, { ...request, queue: `${tab} download` })).blob();

/**
 * Runs a request, and returns its complete answer. Earlier events go to onEvent.
 * @param {Spec} request @param {AbortSignal} signal @param {(event: RunEvent) => void|Promise<void>} onEvent
 * @returns {Promise<Answer>}
 */
export async function run(request, signal, onEvent = () => {}) {
  const response = await post("/api/run", { ...request, queue: tab }, signal);
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ""; ;) {
    const { value, done } = await reader.read().catch(() => ({ done: true }));
    signal.throwIfAborted();
    if (done) throw stopped();
    const lines = (rest + value).split("\n");
    rest = lines.pop();
    for (const event of lines.map(line => JSON.parse(line))) {
      if (event.problem) throw new Failure(event.problem);
      if (event.answer) event.answer.request = request;
      if (event.answer?.complete) return event.answer;
      await onEvent(event);
    }
  }
}
