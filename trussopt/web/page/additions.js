// What each tool adds to the problem, and what goes with an item that is removed.
import { boundsOf } from "../../post/export/page/plain.js";
import { drawnValue, rectangle } from "./items.js";
import { roundStep } from "./marks.js";
import { isSpatial, listOf, state, valueAt } from "./state.js";

/** @param {Point} a @param {Point} b */
export const same = (a, b) =>
  a.every((x, axis) => Math.abs(x - b[axis]) <= 1e-9 * (1 + Math.abs(x)));

/** It becomes the selection. @param {Path} list @param {any} entry @returns {Change} */
export function appended(list, entry) {
  const known = valueAt(state.keys, list);
  if (typeof known === "string")
    throw new Error(`These come from the file ${known}. Add to that file.`);
  state.selection = [...list, listOf(known).length];
  return [state.selection, entry];
}

/** @param {Point[]} corners @param {number} step of the snapping @returns {Change[]} */
export function outline(corners, step) {
  const [low, high] = boundsOf(corners);
  const isBox =
    corners.length === 4 && rectangle([0, 0], high).every((p) => corners.some((q) => same(q, p)));
  const cells = Math.sqrt((high[0] - low[0]) * (high[1] - low[1])) / step;
  const { domain = {} } = state.keys;
  state.selection = [];
  /** @type {Change[]} */
  const changes = ["mesh", "layer", "file_unit", isBox ? "polygon" : "box"].map((key) => [
    ["domain", key],
    null,
  ]);
  changes.push(
    [["truss"], null],
    isBox && !domain.holes
      ? [["domain", "box"], high.slice(0, 2)]
      : [["domain", "polygon"], corners],
  );
  if (!domain.spacing && !domain.divisions) {
    changes.push([
      ["domain", "spacing"],
      cells < 4 || cells > 24 ? roundStep((cells * step) / 14) : step,
    ]);
  }
  return isBox && domain.holes ? [[["domain", "box"], null], ...changes] : changes;
}

/** A box has neither holes nor other corners. @returns {Change[]} */
export function asPolygon() {
  const box = drawnValue(["domain", "box"]);
  return box
    ? [
        [["domain", "polygon"], rectangle([0, 0], box)],
        [["domain", "box"], null],
      ]
    : [];
}

/** @param {Point[]} corners @returns {Change[]} */
export function hole(corners) {
  if (!state.keys.domain) throw new Error("Draw the outline first.");
  return [...asPolygon(), appended(["domain", "holes"], corners)];
}

/** @param {object} place @param {boolean} rolls @returns {Change[]} */
export const support = (place, rolls) => [
  appended(["supports"], { ...place, fix: rolls ? (isSpatial() ? "z" : "y") : null }),
];

/** Downwards, and as large as the last of its kind. @param {object} place @param {string} key @returns {Change[]} */
export function load(place, key) {
  const cases = listOf(state.keys.load_cases);
  const alike = cases.flatMap((each) => listOf(each.loads)).findLast((each) => each[key]);
  const vector = alike?.[key] ?? [...(isSpatial() ? [0, 0] : [0]), key === "force" ? -50 : -10];
  if (typeof state.keys.load_cases === "string") appended(["load_cases"], null);
  state.case = Math.max(0, Math.min(state.case, cases.length - 1));
  /** @type {Change[]} */
  const first = cases.length ? [] : [[["load_cases", 0, "name"], "case 1"]];
  return [...first, appended(["load_cases", state.case, "loads"], { ...place, [key]: vector })];
}

/** Given nodes, and a bar between two. They take the place of a region. @param {Point[]} points @returns {Change[]} */
export function given(points) {
  const { truss = {}, domain } = state.keys;
  if (
    truss.mesh ||
    truss.model ||
    truss.result ||
    truss.node_ids ||
    typeof (truss.nodes ?? []) === "string"
  ) {
    throw new Error("This truss comes from a file, or has ids. Change it there.");
  }
  const nodes = [...listOf(drawnValue(["truss", "nodes"]))];
  /** @type {Change[]} */
  const changes = [[["domain"], null]];
  if (domain) state.notice = "Given nodes take the place of the region. Undo brings it back.";
  const ends = points.map((point) => {
    const known = nodes.findIndex((node) => same(point, node));
    if (known < 0) changes.push([["truss", "nodes", nodes.length], point]);
    return known < 0 ? nodes.push(point) - 1 : known;
  });
  if (ends.length < 2) return changes;
  if (Array.isArray(truss.areas))
    changes.push([["truss", "areas", truss.areas.length], truss.areas.at(-1)]);
  return [...changes, appended(["truss", "members"], ends)];
}

/** Bars and groups count by position, so those after a removed one are numbered again.
 * @param {number[]} gone @param {number} node or -1 @returns {Change[]} */
function withoutBars(gone, node) {
  const { truss, groups } = state.keys;
  const kept = (/** @type {any[]} */ list) => list.filter((_, bar) => !gone.includes(bar));
  const members = kept(listOf(truss.members)).map((ends) =>
    ends.map((/** @type {number} */ end) => end - Number(node >= 0 && end > node)),
  );
  /** @type {Change[]} */
  const changes = [[["truss", "members"], members.length ? members : null]];
  for (const key of ["areas", "member_ids"].filter((name) => Array.isArray(truss[name])))
    changes.push([["truss", key], kept(truss[key])]);
  for (const [at, group] of truss.member_ids ? [] : listOf(groups).entries()) {
    const left = listOf(group.members).filter((bar) => !gone.includes(bar));
    changes.push([
      ["groups", at, "members"],
      left.map((bar) => bar - gone.filter((other) => other < bar).length),
    ]);
  }
  return changes;
}

/** @param {number} node @returns {Change[]} */
function withoutNode(node) {
  const {
    truss,
    supports,
    load_cases: cases,
    moves,
    masses,
    displacement_limits: limits,
  } = state.keys;
  /** @type {[Path, any][]} */
  const lists = Object.entries({ supports, moves, masses, displacement_limits: limits }).map(
    ([key, list]) => [[key], list],
  );
  for (const [at, each] of listOf(cases).entries())
    lists.push([["load_cases", at, "loads"], each.loads]);
  /** @type {Change[]} */
  const places = lists.flatMap(([path, list]) =>
    [...listOf(list).entries()]
      .reverse()
      .filter(([, place]) => !truss.node_ids && place.node >= node)
      .map(
        ([at, place]) =>
          /** @type {Change} */ (
            place.node === node ? [[...path, at], null] : [[...path, at, "node"], place.node - 1]
          ),
      ),
  );
  const gone = listOf(truss.members).flatMap((ends, bar) => (ends.includes(node) ? [bar] : []));
  return [
    [["truss", "nodes", node], null],
    [["truss", "node_ids", node], null],
    ...withoutBars(gone, node),
    ...places,
  ];
}

/** @param {Path} path @returns {Change[]} */
export function removal(path) {
  const [list, at] = [path.slice(0, -1), Number(path.at(-1))];
  state.selection = [];
  if (list.join() === "truss,nodes") return withoutNode(at);
  if (list.join() === "truss,members") return withoutBars([at], -1);
  if (path[0] === "domain" && path.length === 2) return [[["domain"], null]];
  const siblings = listOf(valueAt(state.keys, list));
  if (siblings.length === 3 && siblings.every((each) => typeof each[0] === "number"))
    return removal(list);
  return [[siblings.length === 1 ? list : path, null]];
}
