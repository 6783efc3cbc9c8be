// Requests to the server. The types are those of its Go structs.

/**
 * @typedef {Object<string, string|number|boolean|string[]|Object[]>} Spec A job.Spec.
 * @typedef {{message: string, key?: string, portfolio?: number, card?: number, file?: string}} Problem
 * @typedef {{name: string, version: number, role: string}} KnownFile
 * @typedef {{assets: string[], periods: number, frequency: string, first: string, last: string, shared?: [string, string]}} Market
 * @typedef {{file: string, problem?: string, market?: Market, kind?: string, evidence?: string, column?: string, format?: string,
 *   layout?: string, warnings?: string[], meaning?: string, dates?: string}} Reading
 * @typedef {{text?: string, table?: string[][]}} Block
 * @typedef {{complete: boolean, command: string, toml: string, needsTOML: boolean, folder?: string, warnings?: string[], blocks?: Block[],
 *   market?: Market, readings?: Reading[], rows?: {name: string, return: string, drawdown: string}[], best?: {asset: string, weight: number}[]}} Answer
 * @typedef {{progress?: {task: string, done: number, total: number}, warning?: string, answer?: Answer, problem?: Problem}} RunEvent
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

const stopped = () => new Failure({ message: "The server does not answer. Start backtest serve again, and open the address that it prints." });

/** @param {string} path @param {RequestInit} options @returns {Promise<Response>} */
async function ask(path, options = {}) {
  const response = await fetch(path, options).catch(error => { throw options.signal?.aborted ? error : stopped(); });
  if (response.ok) return response;
  const isJSON = response.headers.get("Content-Type") === "application/json";
  throw new Failure(isJSON ? (await response.json()).problem : { message: await response.text() }, response.status);
}

/** @param {string} path @param {Spec} spec @param {AbortSignal} signal @returns {Promise<Response>} */
const post = (path, spec, signal) => ask(path, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(spec), signal });

/** @param {string} name @returns {string} */
const fileAddress = name => "/api/files/" + encodeURIComponent(name);

/** @returns {Promise<Object>} */
export const start = async () => (await ask("/api/start")).json();

/** @param {string} name @param {Blob} content @returns {Promise<KnownFile>} */
export const upload = async (name, content) => (await ask(fileAddress(name), { method: "PUT", body: content })).json();

/** @param {string} name @returns {Promise<Response>} */
export const forget = name => ask(fileAddress(name), { method: "DELETE" });

/** A report's page. @param {string} folder @param {AbortSignal} signal @returns {Promise<string>} */
export const page = async (folder, signal) => (await ask(folder + "index.html", { signal })).text();

/** Reads each of the Spec's files by itself. @param {Spec} spec @param {AbortSignal} signal @returns {Promise<Reading[]>} */
export const read = async (spec, signal) => (await post("/api/read", spec, signal)).json();

/**
 * Runs a Spec, and returns its complete answer. Earlier events go to onEvent.
 * @param {Spec} spec @param {AbortSignal} signal @param {(event: RunEvent) => void|Promise<void>} onEvent @returns {Promise<Answer>}
 */
export async function run(spec, signal, onEvent = () => {}) {
  const reader = (await post("/api/run", spec, signal)).body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ""; ;) {
    const { value, done } = await reader.read().catch(() => ({ done: true }));
    signal.throwIfAborted();
    if (done) throw stopped();
    const lines = (rest + value).split("\n");
    rest = lines.pop();
    for (const event of lines.map(line => JSON.parse(line))) {
      if (event.problem) throw new Failure(event.problem);
      if (event.answer?.complete) return event.answer;
      await onEvent(event);
    }
  }
}
