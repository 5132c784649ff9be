// Edits that are not saved yet, with undo. They stay in this browser through a reload.
import { api } from "../../shared/api.js";
import { keep, recall } from "../storage.js";
import { addVersion } from "./versions.js";

const keyOf = ({ id }) => `edits.${id}`;

export const unsavedEdits = (plan) => recall(keyOf(plan)) ?? [];

/** `onChange` is called when work starts and ends. Changes wait their turn. */
export class Edits {
  list = [];
  undone = [];
  waiting = 0;
  #queue = Promise.resolve();

  constructor(model, signal, onChange) {
    Object.assign(this, { model, signal, onChange, plan: model.plan });
  }

  get broken() {
    return this.model.preview?.broken ?? [];
  }

  #inTurn(task) {
    this.waiting += 1;
    this.onChange();
    const outcome = this.#queue.then(task).finally(() => {
      this.waiting -= 1;
      if (!this.signal.aborted) this.onChange();
    });
    this.#queue = outcome.catch(() => {}); // The caller shows the failure.
    return outcome;
  }

  async #become(list, undone) {
    const preview = await api.post(`/plans/${this.plan.id}/preview`, { edits: list }, { signal: this.signal });
    Object.assign(this, { list, undone });
    keep(keyOf(this.plan), list.length ? list : null);
    this.model.showPreview(list.length ? preview : null);
  }

  /** Takes up the edits left here. It also has the server read the map before the first edit. */
  resume = () => this.#inTurn(async () => {
    const list = unsavedEdits(this.plan);
    try {
      await this.#become(list, []);
    } catch (error) {
      // Edits carried over from another version may not all fit this one. Redo tries each.
      if (error.status === 422) await this.#become([], list.toReversed());
      throw error;
    }
  });

  add = (edit) => this.#inTurn(() => this.#become([...this.list, edit], []));
  undo = () => this.#inTurn(() => this.list.length && this.#become(this.list.slice(0, -1), [...this.undone, this.list.at(-1)]));

  redo = () => this.#inTurn(async () => {
    if (!this.undone.length) return;
    const edit = this.undone.at(-1);
    await this.#become([...this.list, edit], this.undone.slice(0, -1)).catch((error) => {
      if (error.status === 422) this.undone.pop();
      throw error;
    });
  });

  /** The version that holds the edits, or null if the planner held back. */
  save = () => this.#inTurn(async () => {
    if (!this.list.length) return this.plan;
    const carryOver = (latest) => {
      keep(keyOf(latest), [...unsavedEdits(latest), ...this.list]);
      keep(keyOf(this.plan), null);
    };
    const saved = await addVersion(this.plan, "versions", { edits: this.list }, carryOver);
    if (saved) keep(keyOf(this.plan), null);
    return saved;
  });
}
