// From the problem's keys to the things that are drawn.
import { short } from "../../post/export/page/plain.js";
import { listOf, state, unitOf, valueAt } from "./state.js";

export const AXES = ["x", "y", "z"];
const VECTORS = { force: "F", per_length: "F/L", per_area: "F/L²", displacement: "L" };

/** @param {unknown} value @returns {value is Point} */
export const isPoint = (value) =>
  Array.isArray(value) && value.length > 1 && value.every(Number.isFinite);

/** Numbers with units are known only once the problem is whole. @param {Path} path */
export const drawnValue = (path) => valueAt(state.values ?? state.keys, path);

/** @param {Path} path */
const canDrag = (path) => Array.isArray(valueAt(state.keys, path)) && !state.ground?.spatial;

/** @param {Item["kind"]} kind @param {Path} path @param {Path} list @param {Item["joined"]} joined @returns {Item[]} */
function through(kind, path, list, joined) {
  const points = listOf(drawnValue(list));
  if (!points.length || !points.every(isPoint)) return [];
  return [
    {
      kind,
      path,
      points,
      joined,
      handles: canDrag(list) ? points.map((_, at) => [...list, at]) : [],
    },
  ];
}

/** The nodes of a place that has no coordinates of its own. @param {any} place */
function nodesOf(place) {
  const { ground } = state;
  if (!ground) return [];
  if (place.group !== undefined) return ground.groups[place.group] ?? [];
  if (place.node !== undefined)
    return [ground.nodes[ground.ids?.indexOf(String(place.node)) ?? place.node]];
  const ranges = AXES.map((axis) => [place.where?.[axis] ?? [-Infinity, Infinity]].flat());
  const slack = (/** @type {number} */ x) => 1e-6 * (Math.abs(x) + 1e-3);
  return ground.nodes.filter((p) =>
    ranges.every((r, a) => p[a] >= r[0] - slack(p[a]) && p[a] <= r.at(-1) + slack(p[a])),
  );
}

/** @param {Item["kind"]} kind @param {Path} path @returns {Item[]} */
function placed(kind, path) {
  const place = drawnValue(path);
  if (!place || typeof place !== "object") return [];
  if (place.along) return through(kind, path, [...path, "along"], "open");
  if (!isPoint(place.at))
    return [{ kind, path, points: nodesOf(place).filter(Boolean), handles: [] }];
  return [
    { kind, path, points: [place.at], handles: canDrag([...path, "at"]) ? [[...path, "at"]] : [] },
  ];
}

/** The key of a load's size. @param {any} load */
export const vectorKey = (load) => Object.keys(VECTORS).find((key) => load?.[key]) ?? "force";

/** @param {Path} path @returns {Item[]} */
function load(path) {
  const key = /** @type {keyof typeof VECTORS} */ (vectorKey(drawnValue(path)));
  const vector = drawnValue([...path, key]);
  if (!isPoint(vector)) return placed("load", path);
  const label = `${short(Math.hypot(...vector), 4)} ${unitOf(VECTORS[key])}`;
  return placed("load", path).map((item) => ({ ...item, vector, label }));
}

/** @param {Point} low @param {Point} high */
export const rectangle = (low, high) => [low, [high[0], low[1]], high, [low[0], high[1]]];

/** @returns {Item[]} */
function shapes() {
  if (state.ground?.spatial) return [];
  const [box, path] = [drawnValue(["domain", "box"]), ["domain", "box"]];
  if (isPoint(box))
    return [
      {
        kind: "shape",
        path,
        points: rectangle([0, 0], box),
        joined: "closed",
        handles: [[], [], path, []],
      },
    ];
  const holes = listOf(drawnValue(["domain", "holes"])).map((_, at) => ["domain", "holes", at]);
  return [["domain", "polygon"], ...holes].flatMap((ring) =>
    through("shape", ring, ring, "closed"),
  );
}

/** @returns {Item[]} */
function givenTruss() {
  const nodes = listOf(state.keys.truss?.nodes).length
    ? listOf(drawnValue(["truss", "nodes"]))
    : [];
  if (nodes.length > 400 || !nodes.every(isPoint)) return [];
  /** @type {Item[]} */
  const bars = listOf(state.keys.truss?.members).map((ends, at) => ({
    kind: "bar",
    path: ["truss", "members", at],
    points: listOf(ends)
      .map((end) => nodes[end])
      .filter(Boolean),
    joined: "open",
    handles: [],
  }));
  const paths = nodes.map((_, at) => ["truss", "nodes", at]);
  /** @type {Item[]} */
  const joints = paths.map((path, at) => ({
    kind: "node",
    path,
    points: [nodes[at]],
    handles: canDrag(path) ? [path] : [],
  }));
  return [...bars, ...joints];
}

/** In the order of drawing. @returns {Item[]} */
export function items() {
  const each = (/** @type {Path} */ path) =>
    listOf(drawnValue(path))
      .map((_, at) => [...path, at])
      .slice(0, 400);
  const axes = state.ground?.spatial ? 3 : 2;
  const supports = each(["supports"]).flatMap((path) => {
    const { fix, normal, stiffness } = drawnValue(path) ?? {};
    return placed(normal || stiffness || (fix && fix.length < axes) ? "roller" : "pin", path);
  });
  const zones = each(["keep_out"]).flatMap((path) =>
    through("zone", path, [...path, "polygon"], "closed"),
  );
  const loads = each(["load_cases", state.case, "loads"]).flatMap(load);
  return [...shapes(), ...zones, ...givenTruss(), ...supports, ...loads];
}
