// The REST client: cookie session, CSRF token, language, and problem documents as errors.
import { language, t } from "./i18n.js";

export const API = "/api/v1";
let csrfToken = null;

/** `message` is ready to show. `status` is 0 where the server was not reached. */
export class ApiError extends Error {
  constructor(status, problem = {}) {
    const fallback = () => (status ? t("shared.failed", { status }) : t("shared.unreachable"));
    super(typeof problem.detail === "string" ? problem.detail : fallback());
    this.status = status;
    this.problem = problem;
  }
}

/** The address of an API path. Empty query values are left out. */
export function url(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value !== null && value !== undefined && value !== "");
  return API + path + (given.length ? `?${new URLSearchParams(given)}` : "");
}

/** Sends JSON or FormData and returns the JSON answer, or null where there is none. */
export async function request(method, path, { body, query, headers = {}, signal, keepalive } = {}) {
  const sent = { "Accept-Language": language(), ...headers };
  if (method !== "GET" && csrfToken) sent["X-CSRF-Token"] = csrfToken;
  if (body !== undefined && !(body instanceof FormData)) {
    sent["Content-Type"] = "application/json";
    body = JSON.stringify(body);
  }
  let response, text;
  try {
    response = await fetch(url(path, query), { method, headers: sent, body, signal, keepalive });
    text = await response.text();
  } catch (error) {
    throw error.name === "AbortError" ? error : new ApiError(0);
  }
  const answer = text && response.headers.get("Content-Type")?.includes("json") ? JSON.parse(text) : null;
  if (response.status === 401) window.dispatchEvent(new Event("sweepplan:signed-out"));
  if (!response.ok) throw new ApiError(response.status, answer ?? {});
  if (answer?.csrf_token) csrfToken = answer.csrf_token;
  return answer;
}

export const api = {
  get: (path, query, options) => request("GET", path, { ...options, query }),
  post: (path, body, options) => request("POST", path, { body, ...options }),
  put: (path, body, options) => request("PUT", path, { body, ...options }),
  patch: (path, body, options) => request("PATCH", path, { body, ...options }),
  delete: (path, options) => request("DELETE", path, options),
  upload(path, file, options) {
    const body = new FormData();
    body.append("file", file);
    return request("POST", path, { body, ...options });
  },
};

/** Who is signed in. Call it once before any write: its answer carries the CSRF token. */
export const loadSession = () => api.get("/session");

/** Sends the visitor to the sign-in page, which brings them back here. */
export function goToSignIn() {
  location.assign(`/#/sign-in?${new URLSearchParams({ next: location.pathname + location.search })}`);
}
