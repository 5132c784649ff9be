// Waiting for jobs, for typing to pause, and for the newest of several requests.
import { api } from "../shared/api.js";
import { showError } from "../shared/feedback.js";

const POLL_MS = 500;

export const isUnfinished = ({ status }) => status === "queued" || status === "running";

/** Polls a map or plan until it is finished. `onProgress` gets null while the server is away. */
export async function untilFinished(path, signal, onProgress) {
  for (;;) {
    try {
      const resource = await api.get(path, {}, { signal });
      if (!isUnfinished(resource)) return resource;
      onProgress(resource);
    } catch (error) {
      if (![0, 502, 503, 504].includes(error.status)) throw error;
      onProgress(null);
    }
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    signal.throwIfAborted();
  }
}

/** Runs `task(signal)` after a pause. A new call, or leaving the page, aborts the one before. */
export function latestOnly(task, pageSignal, pauseMs = 0) {
  let timer, running;
  return () => {
    clearTimeout(timer);
    running?.abort();
    running = new AbortController();
    const signal = AbortSignal.any([running.signal, pageSignal]);
    timer = setTimeout(() => signal.aborted || task(signal).catch(showError), pauseMs);
  };
}

export async function listAll(path, query = {}, options = {}) {
  const items = [];
  for (;;) {
    const page = await api.get(path, { ...query, limit: 500, offset: items.length }, options);
    items.push(...page.items);
    if (!page.items.length || items.length >= page.total) return items;
  }
}
