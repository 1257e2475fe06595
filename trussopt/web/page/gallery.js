// Where a problem comes from: an example, a blank sheet, the folder, or a dropped file.
import { byId } from "../../post/export/page/plain.js";
import { abandon, fetchRuns } from "./designing.js";
import { button, make } from "./dom.js";
import { edit, inTurn, remember, take } from "./draft.js";
import { ask, call } from "./server.js";
import { changed, state } from "./state.js";

const MOST_BYTES = 50e6;

/** Take on what the server holds. @param {any} answer */
export async function adopt({ name, text, saved, runs, run: number, notice = "" }) {
  remember(text);
  await fetchRuns(runs);
  const run = state.runs.findLast((each) => each.number === number || each.text === text) ?? null;
  const fresh = {
    keys: {},
    values: null,
    ground: null,
    selection: [],
    case: 0,
    notice,
    tool: "select",
  };
  Object.assign(state, { name, saved, run, exploring: Boolean(number), ...fresh });
  await take(text);
  byId("name").value = name;
  byId("gallery").close();
  changed({ tool: state.keys.domain || state.keys.truss ? "select" : "box" });
  byId("fit").click();
}

/** @param {() => Promise<any>} request */
const opening = (request) =>
  inTurn(async () => {
    try {
      const answer = await request();
      if (state.live && !answer.added) abandon();
      await (answer.added ? take(state.text) : adopt(answer));
      if (answer.added) changed({ notice: `Copied ${answer.added} into the folder` });
    } catch (error) {
      byId("refusal").textContent = /** @type {Error} */ (error).message;
      throw error;
    }
  });

/** A problem comes last, after any files that it names. @param {FileList | undefined} files */
function upload(files) {
  const rank = (/** @type {File} */ file) => Number(/\.(toml|json)$/i.test(file.name));
  for (const file of [...(files ?? [])].sort((a, b) => rank(a) - rank(b))) {
    opening(async () => {
      if (file.size > MOST_BYTES)
        throw new Error(
          `${file.name} is over 50 MB. Copy it into the folder, and name it in the file.`,
        );
      return (
        await ask(`upload/${encodeURIComponent(file.name)}`, { method: "POST", body: file })
      ).json();
    });
  }
}

export async function showGallery() {
  const { examples, files } = await call("state");
  const cards = Object.entries(examples).map(([name, title]) =>
    button(
      [make("img", { src: `pictures/${name}.png`, alt: "" }), title],
      () => opening(() => call("example", { name })),
      { name: `example-${name}` },
    ),
  );
  byId("examples").replaceChildren(...cards);
  const own = files.map((/** @type {string} */ name) =>
    button(name, () => opening(() => call("open", { name })), { class: "small" }),
  );
  byId("files").replaceChildren(...(own.length ? ["In this folder:", ...own] : []));
  byId("refusal").textContent = "";
  byId("close").hidden = !state.name;
  byId("gallery").showModal();
}

export function listenToGallery() {
  const blank = () => opening(() => call("example", { name: "" }));
  byId("blank").addEventListener("click", blank);
  byId("blank-3d").addEventListener("click", async () => {
    await blank();
    state.tool = "select";
    await edit(() => [[["domain"], { box: [8, 4, 4], spacing: 1 }]]);
  });
  byId("close").addEventListener("click", () => byId("gallery").close());
  byId("gallery").addEventListener("close", () => state.name || blank());
  byId("browse").addEventListener("click", () => byId("picker").click());
  byId("picker").addEventListener("change", () => {
    upload(byId("picker").files);
    byId("picker").value = "";
  });
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    upload(event.dataTransfer?.files);
  });
}
