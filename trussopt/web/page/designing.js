// Starting, following and stopping designs.
import { byId } from "../../post/export/page/plain.js";
import { inTurn } from "./draft.js";
import { call } from "./server.js";
import { changed, failed, listOf, objective, state } from "./state.js";

// Nodes times cases squared, up to which a problem is designed again after each edit.
const SMALL = 1000;
let turn = 0;

/** @param {number[]} numbers */
export async function fetchRuns(numbers) {
  const fetched = numbers.map(
    (number) =>
      state.runs.find((run) => run.number === number) ?? call("run", { number }).catch(() => null),
  );
  state.runs = (await Promise.all(fetched)).filter(Boolean);
}

/** Until it ends, or another starts. */
export async function follow(automatic = false) {
  const own = ++turn;
  changed({ live: { automatic }, exploring: false });
  try {
    let news = await call("progress");
    for (; own === turn && !news.ended; news = await call("progress"))
      changed({ live: { ...state.live, ...news } });
    if (own === turn) await fetchRuns(news.runs);
    if (own !== turn) return;
    const run = state.runs.find(({ number }) => number === news.run);
    changed(
      run
        ? { live: null, run, exploring: !automatic && run.text === state.text }
        : { live: null, errors: news.errors ?? [] },
    );
  } catch (error) {
    state.live = null;
    failed(error);
  }
}

/** @param {{analysis?: boolean, automatic?: boolean}} how */
export const start = (how = {}) =>
  inTurn(async () => {
    turn += 1;
    if (!how.automatic) state.notice = "";
    await call("start", { text: state.text, ...how });
    follow(how.automatic);
  });

export function stop() {
  changed({ live: { ...state.live, stopping: true } });
  call("stop").catch(failed);
}

/** Another problem has been opened. The run still ends in the list. */
export function abandon() {
  turn += 1;
  state.live = null;
  call("stop").catch(failed);
}

export function redesignIfSmall() {
  const { ground, values, errors, live, run } = state;
  if (!byId("automatic").checked || errors.length || !values || !ground || ground.spatial) return;
  if (state.pending > 1 || (live && !live.automatic) || run?.text === state.text) return;
  const cases = listOf(values.combinations).length || listOf(values.load_cases).length;
  const slow =
    values.simplify ||
    values.design.fail_safe ||
    values.design.min_area ||
    values.load_cases.some((/** @type {any} */ each) => each.pattern);
  if (
    ["stiffness", "strength"].includes(objective()) &&
    !slow &&
    ground.count * cases ** 2 <= SMALL
  )
    start({ automatic: true });
}
