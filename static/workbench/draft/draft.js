// A draft in the browser: changes, undo, and saving that notices another planner's.
import { api } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { ask, showError } from "../../shared/feedback.js";
import { t } from "../../shared/i18n.js";
import { redrawPage } from "../router.js";
import { session } from "../session.js";
import { keep, recall } from "../storage.js";
import { getAt, withAt } from "./paths.js";

const SAVE_AFTER_MS = 400;
const RETRY_AFTER_MS = 5000;
const open = new Map();

/** Fires "change" after each change, and "status" when `status` does. */
export class Draft extends EventTarget {
  status = "saved";
  #history = [];
  #saving = Promise.resolve();
  #timer;

  /** `stored` has no id until the first change to a plan's own settings. */
  constructor(stored) {
    super();
    const { id, plan_id: planId, revision = 0, name, map_id: mapId, content } = stored;
    Object.assign(this, { id, planId, revision, key: `draft.${planId ?? id}` });
    this.value = this.saved = { name, map_id: mapId, ...content };
    const unsaved = recall(this.key);
    if (!unsaved) return;
    // The save may have reached the server just as the page closed. Any other is a conflict.
    const wasOurs = stored.updated_by === session.user.name && revision === unsaved.revision + 1;
    if (id && !wasOurs) this.revision = unsaved.revision;
    this.#adopt(unsaved.value);
  }

  /** Finishes any save of the same draft from the page before, then reads it with `read`. */
  static async load(key, read) {
    await open.get(key)?.save();
    const draft = new Draft(await read());
    open.set(key, draft);
    return draft;
  }

  get settings() {
    return this.value.settings;
  }

  get zones() {
    return this.value.zones?.features ?? [];
  }

  get zoneNames() {
    return this.zones.map(({ properties }) => properties.name);
  }

  get canUndo() {
    return this.#history.length > 0;
  }

  get = (...path) => getAt(this.settings, path);
  list = (name) => this.settings[name] ?? [];
  set = (path, value) => this.change({ settings: withAt(this.settings, path, value) });
  add = (name, item) => this.set([name], [...this.list(name), item]);
  remove = (name, item) => this.set([name], this.list(name).filter((other) => other !== item));
  replace = (name, index, item) => this.set([name], this.list(name).with(index, item));

  change(members) {
    this.#history.push(this.value);
    this.#adopt({ ...this.value, ...members });
  }

  undo() {
    if (this.canUndo) this.#adopt(this.#history.pop());
  }

  #adopt(value) {
    this.value = value;
    keep(this.key, { revision: this.revision, value });
    this.#saveIn(SAVE_AFTER_MS, "saving");
    this.dispatchEvent(new Event("change"));
  }

  #saveIn(delay, status) {
    clearTimeout(this.#timer);
    if (delay) this.#timer = setTimeout(() => this.save(), delay);
    this.status = status;
    this.dispatchEvent(new Event("status"));
  }

  save() {
    return (this.#saving = this.#saving.then(() => this.#send()).catch((error) => {
      const willPass = error.status === 0 || error.status >= 500;
      if (!willPass) showError(error);
      this.#saveIn(willPass && RETRY_AFTER_MS, "unsaved");
    }));
  }

  async #send() {
    const { value } = this, { name, map_id: mapId, ...content } = value, body = { name, map_id: mapId, content };
    if (value !== this.saved) {
      try {
        const stored = this.id
          ? await api.put(`/drafts/${this.id}`, { ...body, revision: this.revision })
          : await api.post("/drafts", { ...body, plan_id: this.planId });
        Object.assign(this, { id: stored.id, revision: stored.revision, saved: value });
      } catch (error) {
        if (error.problem?.code !== "version.draft_changed") throw error;
        return this.#settleConflict();
      }
    }
    const isCurrent = this.value === value;
    keep(this.key, isCurrent ? null : { revision: this.revision, value: this.value });
    if (isCurrent) this.#saveIn(0, "saved");
  }

  async #settleConflict() {
    const theirs = await api.get(`/drafts/${this.id}`);
    if (await ask(t("draft.conflict"), h("p", t("draft.conflict_help", { name: theirs.updated_by })), t("draft.keep_mine"))) {
      this.revision = theirs.revision;
      return this.#send();
    }
    this.#forget();
    redrawPage();
  }

  #forget() {
    clearTimeout(this.#timer);
    this.saved = this.value;
    keep(this.key, null);
  }

  async discard() {
    this.#forget();
    await this.#saving;
    if (this.id) await api.delete(`/drafts/${this.id}`).catch((error) => error.status === 404 || showError(error));
  }
}
