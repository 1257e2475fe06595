// The problem's text, which is the one truth: edits to it, their undoing, and saving.
import { call } from "./server.js";
import { changed, failed, state } from "./state.js";

const MOST_UNDOS = 200;
/** @type {{past: string[], future: string[]}} */
export const history = JSON.parse(
  sessionStorage.getItem("history") ?? '{"past": [], "future": []}',
);
/** @type {(() => void)[]} */
export const afterEdit = [];
let queue = Promise.resolve();

/** One after another, so that each starts from the last one's text. @param {() => Promise<unknown>} work */
export function inTurn(work) {
  state.pending += 1;
  document.body.ariaBusy = "true";
  queue = queue
    .then(work)
    .catch(failed)
    .then(() => {
      state.pending -= 1;
      document.body.ariaBusy = String(state.pending > 0);
    });
  return queue;
}

/** @param {string} text */
export async function take(text) {
  state.text = text;
  const { keys, values, ground, errors, warnings } = await call("preview", { text });
  try {
    sessionStorage.setItem("history", JSON.stringify(history));
  } catch {
    sessionStorage.removeItem("history"); // it is too long to outlast a reload
  }
  changed({ errors, warnings, ...(keys ? { keys, values, ground } : {}) });
  for (const listener of afterEdit) listener();
}

/** @param {string} text */
export function remember(text) {
  if (text === state.text || !state.text) return;
  history.past = [...history.past, state.text].slice(-MOST_UNDOS);
  history.future = [];
}

/** @param {string} text */
export const retype = (text) =>
  inTurn(() => {
    remember(text);
    return take(text);
  });

/** @param {() => Change[]} changes which are asked for when their turn comes */
export const edit = (changes, notice = "") =>
  inTurn(async () => {
    Object.assign(state, { notice, exploring: false });
    const { text } = await call("edit", { text: state.text, changes: changes() });
    remember(text);
    await take(text);
  });

/** @param {"past" | "future"} from @param {"past" | "future"} to */
const step = (from, to) =>
  inTurn(async () => {
    const text = history[from].pop();
    if (text === undefined) return;
    history[to].push(state.text);
    Object.assign(state, { selection: [], notice: "" });
    await take(text);
  });
export const undo = () => step("past", "future");
export const redo = () => step("future", "past");

/** @param {string} typed */
export const save = (typed) =>
  inTurn(async () => {
    const given = { name: /\.toml$/i.test(typed) ? typed : `${typed}.toml`, text: state.text };
    let answer = await call("save", given);
    if (answer.exists && confirm(`${answer.exists} holds something else. Replace it?`)) {
      answer = await call("save", { ...given, replace: true });
    }
    if (answer.name)
      changed({ name: answer.name, saved: given.text, notice: `Saved ${answer.name}` });
  });
